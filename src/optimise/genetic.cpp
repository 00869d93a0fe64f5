#include "optimise/genetic.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace morphogen {
namespace {

constexpr Purpose founders("evolution founders");
constexpr Purpose selection("evolution selection");
constexpr Purpose recombination("evolution recombination");
constexpr Purpose mutation("evolution mutation");

void read_selection(const Section& table, GeneticSettings& settings) {
    table.explain("This table sets how the parents of the next generation are chosen.",
                  "[evolve.selection]\n"
                  "method = \"tournament\"\n"
                  "elites = 2");
    if (table.choice("method", {"roulette", "tournament"},
                     "With roulette, parents are drawn in proportion to their fitness. With "
                     "tournament, each is the fittest of a few drawn at random.") == "tournament") {
        settings.tournament_size =
            table.integer("size", 3, between(1, 1e6), "", "Each tournament has this many rivals.");
    }
    settings.elites = table.integer("elites", 0, at_least(0), "",
                                    "This many of the fittest pass unchanged into the next "
                                    "generation, and keep their fitness.");
    table.require(settings.elites < settings.search.population, "elites",
                  "must be fewer than evolve.population");
}

void read_recombination(const Section& table, GeneticSettings& settings) {
    table.explain("This table sets how two parents exchange genes, by crossing over at one point.",
                  "[evolve.recombination]\n"
                  "probability = 0.5");
    settings.recombination_probability =
        table.real("probability", 0.75, between(0, 1), "",
                   "With this probability, a pair of parents swap all their genes after a cut.");
    settings.crossover_points =
        table.integers("points", {}, at_least(1), "genes",
                       "The cut may fall only after these numbers of genes, so that the genes "
                       "between are linked. If the list is empty, it may fall anywhere.");
    const std::int64_t gaps = std::max<std::int64_t>(settings.search.genes - 1, 0);
    for (const std::int64_t point : settings.crossover_points) {
        table.require(point <= gaps, "points", "a cut must have a gene on each side");
    }
    if (settings.crossover_points.empty()) {
        settings.crossover_points.resize(gaps);
        std::iota(settings.crossover_points.begin(), settings.crossover_points.end(), 1);
    }
}

void read_mutation(const Section& table, GeneticSettings& settings) {
    table.explain("This table sets how the genes of offspring change at random.",
                  "[evolve.mutation]\n"
                  "method = \"gaussian\"\n"
                  "probability = 0.3\n"
                  "schedule = \"generation <= 15\"");
    settings.mutation_probability =
        table.real("probability", 0.05, between(0, 1), "",
                   "Each gene of an offspring mutates with this probability.");
    settings.mutation_schedule = table.expression(
        "schedule", "1", {"generation"}, "",
        "The probability is multiplied by this. The first offspring are generation 1.");
    if (table.choice("method", {"uniform", "gaussian"},
                     "With uniform, a mutated gene is drawn afresh from its range. With gaussian, "
                     "it moves a little.") == "gaussian") {
        settings.mutation_width =
            table.real("width", 0.1, between(0, 1), "",
                       "A move has this standard deviation, as a fraction of the gene's range.");
    }
}

/// Where each slot ends. Slots cannot be negative, so if a fitness is, all count from the lowest.
std::vector<double> roulette_wheel(const std::vector<double>& fitness) {
    const double floor = std::min(0.0, std::ranges::min(fitness));
    std::vector<double> wheel;
    wheel.reserve(fitness.size());
    double arc = 0;
    for (const double value : fitness) {
        wheel.push_back(arc += value - floor);
    }
    return wheel;
}

std::size_t spin(const std::vector<double>& wheel, Random& random) {
    if (wheel.back() == 0) {
        return random.below(wheel.size());
    }
    const double pointer = random.uniform() * wheel.back();
    return std::upper_bound(wheel.begin(), wheel.end() - 1, pointer) - wheel.begin();
}

std::size_t hold_tournament(const std::vector<double>& fitness, std::int64_t size, Random& random) {
    std::size_t winner = random.below(fitness.size());
    for (std::int64_t round = 1; round < size; ++round) {
        const std::size_t rival = random.below(fitness.size());
        winner = fitness[rival] > fitness[winner] ? rival : winner;
    }
    return winner;
}

class Genetic : public Optimiser {
public:
    Genetic(GeneticSettings settings, std::uint64_t seed)
        : settings_(std::move(settings)), seed_(seed) {}

    Proposal ask(std::int64_t generation) override {
        return generation == 0 ? Proposal{{}, founders_at_random()}
                               : Proposal{elites(), children(generation)};
    }

    void tell(std::span<const Chromosome> chromosomes, std::span<const double> fitness) override {
        parents_.assign(chromosomes.begin(), chromosomes.end());
        fitness_.assign(fitness.begin(), fitness.end());
    }

    std::unique_ptr<Optimiser> clone() const override { return std::make_unique<Genetic>(*this); }

private:
    std::vector<Chromosome> founders_at_random() const {
        std::vector<Chromosome> all(settings_.search.population,
                                    Chromosome(settings_.search.genes));
        for (std::size_t place = 0; place < all.size(); ++place) {
            Random random(seed_, founders, place);
            std::ranges::generate(all[place], [&] { return random.uniform(); });
        }
        return all;
    }

    std::vector<std::size_t> elites() const {
        std::vector<std::size_t> places = ranking_of(fitness_);
        places.resize(settings_.elites);
        return places;
    }

    std::vector<Chromosome> children(std::int64_t generation) const {
        const std::size_t count = parents_.size() - settings_.elites;
        Random wheel(seed_, selection, 0, generation);
        std::vector<Chromosome> all;
        for (const std::size_t parent : select_parents(fitness_, count, settings_, wheel)) {
            all.push_back(parents_[parent]);
        }
        // The parents were drawn independently, so neighbours are random mates.
        for (std::size_t child = 0; child + 1 < count; child += 2) {
            Random random(seed_, recombination, child, generation);
            recombine(all[child], all[child + 1], settings_, random);
        }
        const double probability = settings_.mutation_probability *
                                   settings_.mutation_schedule({static_cast<double>(generation)});
        for (std::size_t child = 0; child < count; ++child) {
            Random random(seed_, mutation, child, generation);
            mutate(all[child], probability, settings_, random);
        }
        return all;
    }

    GeneticSettings settings_;
    std::uint64_t seed_;
    std::vector<Chromosome> parents_;
    std::vector<double> fitness_;
};

}  // namespace

GeneticSettings::GeneticSettings(const Section& table, const Search& space) : search(space) {
    read_selection(table.table("selection"), *this);
    read_recombination(table.table("recombination"), *this);
    read_mutation(table.table("mutation"), *this);
}

OptimiserRecipe read_genetic(const Section& table, const Search& search) {
    const GeneticSettings settings(table, search);
    return {settings.elites,
            [settings](std::uint64_t seed) { return std::make_unique<Genetic>(settings, seed); }};
}

std::vector<std::size_t> select_parents(const std::vector<double>& fitness, std::size_t count,
                                        const GeneticSettings& settings, Random& random) {
    std::vector<std::size_t> survivors;
    std::vector<double> their_fitness;
    for (std::size_t place = 0; place < fitness.size(); ++place) {
        if (!std::isnan(fitness[place])) {
            survivors.push_back(place);
            their_fitness.push_back(fitness[place]);
        }
    }
    const std::vector<double> wheel = roulette_wheel(their_fitness);
    std::vector<std::size_t> parents(count);
    for (std::size_t& parent : parents) {
        parent = survivors[settings.tournament_size
                               ? hold_tournament(their_fitness, *settings.tournament_size, random)
                               : spin(wheel, random)];
    }
    return parents;
}

void recombine(std::vector<double>& first, std::vector<double>& second,
               const GeneticSettings& settings, Random& random) {
    if (!settings.crossover_points.empty() && random.chance(settings.recombination_probability)) {
        const std::int64_t cut =
            settings.crossover_points[random.below(settings.crossover_points.size())];
        std::swap_ranges(first.begin() + cut, first.end(), second.begin() + cut);
    }
}

void mutate(std::vector<double>& chromosome, double probability, const GeneticSettings& settings,
            Random& random) {
    for (double& gene : chromosome) {
        if (random.chance(probability)) {
            // A move past an end is reflected, so that genes do not pile up there.
            gene = settings.mutation_width
                       ? std::abs(
                             std::remainder(gene + *settings.mutation_width * random.normal(), 2.0))
                       : random.uniform();
        }
    }
}

}  // namespace morphogen
