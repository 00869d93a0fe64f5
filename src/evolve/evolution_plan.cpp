#include "evolve/evolution_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/memory.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

std::vector<KeyRange> read_genes(const Section& table) {
    std::vector<KeyRange> genes;
    for (const Section& entry : table.tables("gene")) {
        entry.explain(
            "Each such table names one numeric key of the model that the search may change, and "
            "its range. At least one is needed.",
            "[[evolve.gene]]\n"
            "key = \"inhibitor.weight\"\n"
            "from = -1\n"
            "to = 0");
        const KeyRange gene = read_key_range(entry, true);
        entry.require(!is_within(gene.key, "evolve"), "key", "a gene must be a key of the model");
        for (const KeyRange& other : genes) {
            entry.require(!is_within(other.key, gene.key, table.input()), "key",
                          gene.key + " is a gene twice");
        }
        genes.push_back(gene);
    }
    table.require(!genes.empty(), "gene", "missing; add an [[evolve.gene]] with key, from and to");
    return genes;
}

std::vector<Objective> read_objectives(const Section& table, bool has_data) {
    std::vector<Objective> objectives{
        {"fitness",
         table.text(
             "fitness", has_data ? "-misfit" : "fitness",
             "The search makes this expression of the final observables as large as it can. With "
             "`data`, it is -misfit if it is left out."),
         table.origin("fitness")}};
    for (const Section& entry : table.tables("report")) {
        entry.explain(
            "Each such table adds a quantity to follow from generation to generation, beside the "
            "fitness.",
            "[[evolve.report]]\n"
            "name = \"black\"\n"
            "value = \"black_percent\"");
        const Objective objective{
            entry.text(
                "name", "",
                "The quantity gets the columns `mean_NAME` and `best_NAME` in `generations.csv`."),
            entry.text("value", "", "The quantity is this expression of the final observables."),
            entry.origin("value")};
        entry.require(!objective.name.empty() &&
                          std::ranges::count(objectives, objective.name, &Objective::name) == 0,
                      "name", "each report needs a name of its own");
        objectives.push_back(objective);
    }
    if (has_data && std::ranges::count(objectives, "misfit", &Objective::name) == 0) {
        objectives.push_back({"misfit", "misfit", table.origin("data")});
    }
    return objectives;
}

/// For one generation. The later ones add little to it, and a search may be stopped at any time.
void require_room(const EvolutionPlan& plan, const Section& table) {
    constexpr double bytes_per_member = 50;
    constexpr double bytes_per_chromosome = 300;
    constexpr double bytes_per_number = 3 * sizeof(double);  // it is held up to three times
    const std::int64_t members = plan.population * plan.replicates;
    const std::int64_t numbers =
        members * std::ssize(plan.objectives) + plan.population * std::ssize(plan.genes);
    require_memory_of_one_rank(bytes_per_member * static_cast<double>(members) +
                                   bytes_per_chromosome * static_cast<double>(plan.population) +
                                   bytes_per_number * static_cast<double>(numbers),
                               fmt::format("{} ({} in a generation)", table.origin("population"),
                                           counted(members, "member")));
}

}  // namespace

EvolutionPlan::EvolutionPlan(const Section& root) {
    const Section table = root.table("evolve");
    table.explain(
        "This table tells `morphogen evolve` what to search for, and for how long. It can be added "
        "to the input of any model. A chromosome is one set of values for the genes.",
        "model = \"young\"\n"
        "\n"
        "[evolve]\n"
        "population = 40\n"
        "fitness = \"-abs(black_percent - 30)\"");
    const OptimiserType& method = read_optimiser_type(table);
    genes = read_genes(table);
    population =
        table.integer("population", method.usual_population(std::ssize(genes)), between(2, 1e6), "",
                      "Each generation has this many chromosomes. If it is left out, cma_es takes "
                      "4 + 3 ln(genes) "
                      "and abc_smc takes 1000.");
    generations = table.extendable().integer(
        "generations", method.usual_generations, between(0, 1e7), "",
        "This many generations follow the random first one, which is generation 0. If it is left "
        "out, cma_es takes 500. That method and abc_smc stop early once they have settled.");
    replicates =
        table.integer("replicates", 1, between(1, 1e4), "",
                      "Each chromosome is run this many times, and its fitness is averaged.");
    const std::string kept = table.adjustable().choice(
        "keep", {"winner", "each_generation", "nothing"},
        "This chooses which best chromosomes are run again, with frames, into `members/`.");
    if (kept != "winner") {
        keep = kept == "nothing" ? Keep::nothing : Keep::each_generation;
    }
    samples_posterior = method.samples_posterior;
    table.require(!samples_posterior || replicates == 1, "replicates",
                  "must be 1 with abc_smc, since the data too are one run of the model");
    has_same_seeds = table.flag(
        "same_seeds", false,
        "If true, all chromosomes are run with the same seeds, the first of which is the input's "
        "own. They then differ by their genes alone, and not by luck.");
    table.require(!samples_posterior || !has_same_seeds, "same_seeds",
                  "must be false with abc_smc, which has to see what chance can do");
    target_settings = TargetSettings(table);
    objectives = read_objectives(table, !target_settings.path.empty());
    optimiser = method.read(table, {std::ssize(genes), population});
    require_room(*this, table);
}

void EvolutionPlan::apply(std::span<const double> chromosome, Input& input) const {
    for (std::size_t gene = 0; gene < genes.size(); ++gene) {
        input.set(genes[gene].key, {genes[gene].at(chromosome[gene])});
    }
}

void EvolutionPlan::ask_for_what_is_fitted(Input& input) const {
    if (target && target->picture) {
        input.set("measure.pattern", {true});
    } else if (target) {
        Value times{Value::List{}};
        for (const double time : row_times) {
            times.children.push_back({time});
        }
        input.set("output.series_times", std::move(times));
    }
}

}  // namespace morphogen
