#include "evolve/evolution_study.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "evolve/fitness.hpp"

namespace morphogen {

EvolutionStudy::EvolutionStudy(Input given, ModelList model_list)
    : CheckedInput("evolve", std::move(given), model_list) {
    if (!has_evolve_table(input)) {
        read_setup(input, models);  // names a misspelt table
        throw InputError(
            fmt::format("{}: has no [evolve] table; see morphogen describe evolve", input.name()));
    }
    Survey survey(models);
    plan = read_evolution(input, survey);
    conclude(survey, {});
}

Declarations EvolutionStudy::declarations_of(const Input& other) const {
    return EvolutionStudy(other, models).declarations;
}

Input EvolutionStudy::random_member(Random& random) const {
    return with_random_genes(input, plan, random);
}

Warnings EvolutionStudy::check_scoring(const Input& /*member*/,
                                       const std::vector<std::string>& observables) const {
    return Scorer(plan.objectives).compile(observables);
}

bool has_evolve_table(const Input& input) {
    return input.root().find("evolve") != nullptr;
}

EvolutionPlan read_evolution(const Input& input, ModelList models) {
    Survey survey(models);
    return read_evolution(input, survey);
}

EvolutionPlan read_evolution(Input input, Survey& survey) {
    Declarations own;
    auto plan = read_plan<EvolutionPlan>(input, own, survey.warnings);
    // The line makes messages point at the gene.
    const auto& entries = input.root().find("evolve")->find("gene")->children;
    std::vector<int> lines(entries.size());
    std::ranges::transform(entries, lines.begin(), &Value::line);
    for (std::size_t gene = 0; gene < lines.size(); ++gene) {
        input.set(plan.genes[gene].key, {.content = plan.genes[gene].from, .line = lines[gene]});
    }
    survey.read_model(input, own);
    for (std::size_t gene = 0; gene < lines.size(); ++gene) {
        KeyRange& range = plan.genes[gene];
        range.whole = survey.takes_whole_numbers(range.key);
        input.set(range.key, {.content = range.to, .line = lines[gene]});
        survey.read_model(input, own);
    }
    return plan;
}

Input with_random_genes(Input input, const EvolutionPlan& plan, Random& random) {
    Chromosome chromosome(plan.genes.size());
    std::ranges::generate(chromosome, [&] { return random.uniform(); });
    plan.apply(chromosome, input);
    return input;
}

}  // namespace morphogen
