#include "farm/evolution_plan.hpp"

#include <algorithm>
#include <numeric>

namespace morphogen {
namespace {

std::vector<KeyRange> read_genes(const Section& table) {
    std::vector<KeyRange> genes;
    for (const Section& entry : table.tables("gene")) {
        const KeyRange gene = read_key_range(entry, true);
        entry.require(!is_within(gene.key, "evolve"), "key", "a gene must be a key of the model");
        for (const KeyRange& other : genes) {
            entry.require(!is_within(other.key, gene.key), "key", gene.key + " is a gene twice");
        }
        genes.push_back(gene);
    }
    table.require(!genes.empty(), "gene", "missing; add an [[evolve.gene]] with key, from and to");
    return genes;
}

std::vector<Measure> read_measures(const Section& table) {
    std::vector<Measure> measures{
        {"fitness",
         table.text("fitness", "fitness",
                    "What to make large: an expression of the final observables."),
         table.origin("fitness")}};
    for (const Section& entry : table.tables("report")) {
        const Measure measure{
            entry.text("name", "", "Gives generations.csv the columns mean_NAME and best_NAME."),
            entry.text("value", "", "An expression of the final observables."),
            entry.origin("value")};
        entry.require(!measure.name.empty() &&
                          std::ranges::count(measures, measure.name, &Measure::name) == 0,
                      "name", "each report needs a name of its own");
        measures.push_back(measure);
    }
    return measures;
}

void read_selection(const Section& table, EvolutionPlan& plan) {
    if (table.choice("method", {"roulette", "tournament"},
                     "Parents are drawn in proportion to fitness, or as the fittest of a few.") ==
        "tournament") {
        plan.tournament_size =
            table.integer("size", 3, between(1, 1e6), "", "Rivals in a tournament.");
    }
    plan.elites = table.integer("elites", 0, at_least(0), "",
                                "So many of the fittest live on unchanged, with their fitness.");
    table.require(plan.elites < plan.population, "elites", "must be fewer than evolve.population");
}

void read_recombination(const Section& table, EvolutionPlan& plan) {
    plan.recombination_probability =
        table.real("probability", 0.75, between(0, 1), "",
                   "That a pair of parents swap their genes after a cut.");
    plan.crossover_points = table.integers(
        "points", {}, at_least(1), "genes",
        "After how many genes the cut may fall; anywhere if empty. Genes between cuts are linked.");
    const std::int64_t gaps = std::max<std::int64_t>(std::ssize(plan.genes) - 1, 0);
    for (const std::int64_t point : plan.crossover_points) {
        table.require(point <= gaps, "points", "a cut must have a gene on each side");
    }
    if (plan.crossover_points.empty()) {
        plan.crossover_points.resize(gaps);
        std::iota(plan.crossover_points.begin(), plan.crossover_points.end(), 1);
    }
}

void read_mutation(const Section& table, EvolutionPlan& plan) {
    plan.mutation_probability =
        table.real("probability", 0.05, between(0, 1), "", "That a gene of an offspring mutates.");
    plan.mutation_schedule =
        table.expression("schedule", "1", {"generation"}, "",
                         "Multiplies the probability. The first offspring are generation 1.");
    if (table.choice("method", {"uniform", "gaussian"},
                     "A gene is drawn afresh from its range, or moved a little.") == "gaussian") {
        plan.mutation_width = table.real("width", 0.1, between(0, 1), "of the range",
                                         "The standard deviation of a move.");
    }
}

}  // namespace

EvolutionPlan::EvolutionPlan(const Section& root) {
    const Section table = root.table("evolve");
    population =
        table.integer("population", 60, between(2, 1e6), "", "Chromosomes in a generation.");
    generations = table.extendable().integer("generations", 40, between(0, 1e7), "",
                                             "How many follow the random one, generation 0.");
    replicates = table.integer("replicates", 1, between(1, 1e4), "",
                               "Runs of each chromosome, over which its fitness is averaged.");
    const std::string kept =
        table.adjustable().choice("keep", {"winner", "each_generation", "nothing"},
                                  "Whose best member is run again, with frames, into members/.");
    if (kept != "winner") {
        keep = kept == "nothing" ? Keep::nothing : Keep::each_generation;
    }
    measures = read_measures(table);
    genes = read_genes(table);
    read_selection(table.table("selection"), *this);
    read_recombination(table.table("recombination"), *this);
    read_mutation(table.table("mutation"), *this);
}

void EvolutionPlan::apply(std::span<const double> chromosome, Input& input) const {
    for (std::size_t gene = 0; gene < genes.size(); ++gene) {
        input.set(genes[gene].key, {genes[gene].at(chromosome[gene])});
    }
}

}  // namespace morphogen
