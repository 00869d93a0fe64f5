#include "evolve/evolution_study.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "evolve/fitness.hpp"

namespace morphogen {
namespace {

void require_run_to_last_datum(const EvolutionPlan& plan, const Input& input, ModelList models) {
    const double last = plan.target->distinct_times().back();
    const auto end = read_setup(input, models, Parameters::Mode::trial).end_time();
    if (end && *end < last && !is_same_time(*end, last)) {
        throw InputError(fmt::format(
            "{}: the data go on to time {}, but the run ends at {}; raise time.end or steps",
            plan.target->origin, format_number(last), format_number(*end)));
    }
}

[[noreturn]] void refuse_picture(const std::string& origin) {
    throw InputError(origin +
                     ": a picture needs a model with a pattern in two dimensions: young, or "
                     "reaction_diffusion on a flat shape or a surface");
}

/// Only the built model knows, since a mesh file may hold a curve, a surface or a solid.
bool has_two_dimensions(Model& model) {
    const Snapshot snapshot = model.snapshot();
    const auto* mesh = std::get_if<MeshPiece>(&snapshot.piece);
    return mesh == nullptr || mesh->points_per_cell == 3;
}

/// Throws unless the model can measure its pattern. A mesh reports its own area.
std::optional<double> area_if_lattice(const Setup& setup, const std::string& origin) {
    const auto value_of = [&](std::string_view key) {
        const auto found = std::ranges::find(setup.declarations, key, &Declaration::key);
        return found == setup.declarations.end() ? std::nullopt : found->value;
    };
    if (!value_of("measure.pattern")) {
        refuse_picture(origin);
    }
    const auto sides = value_of("lattice.size");
    if (!sides) {
        return std::nullopt;
    }
    return *parse_number(sides->children.front().to_toml()) *
           *parse_number(sides->children.back().to_toml());
}

/// Reads the data, and notes their checksum among the declarations.
void load_target(EvolutionPlan& plan, const Input& input, Declarations& own, Survey& survey) {
    const Setup setup = read_setup(input, survey.models(), Parameters::Mode::trial);
    Target target(plan.target_settings);
    if (target.picture) {
        target.lattice_area = area_if_lattice(setup, target.origin);
    }
    std::ranges::set_union(setup.cadences.rows.listed_times, target.distinct_times(),
                           std::back_inserter(plan.row_times));
    std::ranges::find(own, "evolve.data_checksum", &Declaration::key)->value =
        Value{target.checksum};
    survey.warnings.insert(target.measured.warnings.begin(), target.measured.warnings.end());
    plan.target = std::make_shared<const Target>(std::move(target));
}

}  // namespace

EvolutionStudy::EvolutionStudy(Input given, ModelList model_list)
    : CheckedInput("evolve", std::move(given), model_list) {
    if (!has_evolve_table(input)) {
        read_setup(input, models);  // names a misspelt table
        throw InputError(
            fmt::format("{}: has no [evolve] table; see morphogen describe evolve", input.name()));
    }
    Survey survey(models);
    plan = read_evolution(input, survey);
    plan.ask_for_what_is_fitted(input);
    conclude(survey, {});
}

Declarations EvolutionStudy::declarations_of(const Input& other) const {
    return EvolutionStudy(other, models).declarations;
}

Input EvolutionStudy::random_member(Random& random) const {
    return with_random_genes(input, plan, random);
}

Warnings EvolutionStudy::check_scoring(const Input& /*member*/, Model& built,
                                       const std::vector<std::string>& observables) const {
    return check_fitness(plan, built, observables);
}

Warnings check_fitness(const EvolutionPlan& plan, Model& model,
                       const std::vector<std::string>& observables) {
    if (plan.target && plan.target->picture && !has_two_dimensions(model)) {
        refuse_picture(plan.target->origin);
    }
    return Scorer(plan).compile(observables);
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
    if (!plan.target_settings.path.empty()) {
        load_target(plan, input, own, survey);
        plan.ask_for_what_is_fitted(input);
    }
    survey.read_model(input, own);
    for (std::size_t gene = 0; gene < lines.size(); ++gene) {
        KeyRange& range = plan.genes[gene];
        range.whole = survey.takes_whole_numbers(range.key);
        input.set(range.key, {.content = range.to, .line = lines[gene]});
        survey.read_model(input, own);
    }
    if (plan.target && !plan.target->picture) {
        require_run_to_last_datum(plan, input, survey.models());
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
