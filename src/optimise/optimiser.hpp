#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/model.hpp"

namespace morphogen {

/// A place in the search space: for each gene, a number from 0 to 1.
using Chromosome = std::vector<double>;

/// NaN, the fitness of a failed run, is the least fit.
inline bool is_fitter(double fitness, double other) {
    return !std::isnan(fitness) && !(fitness <= other);
}

/// The places in `fitness`, from the fittest on. Equals keep their order.
std::vector<std::size_t> ranking_of(std::span<const double> fitness);

/// What an optimiser is asked to search.
struct Search {
    std::int64_t genes = 0;
    std::int64_t population = 0;  ///< chromosomes in a generation
};

/// One generation, as an optimiser wants it.
struct Proposal {
    /// Places in the generation before, of those that live on with the fitness they have.
    std::vector<std::size_t> elites;
    /// The rest of the population, whose fitness is to be found.
    std::vector<Chromosome> newcomers;
};

/// Looks for the chromosome of greatest fitness. It runs no model and does not communicate: every
/// rank has one, and all must give the same answers to the same calls.
///
/// To add one, write a file with its keys and its class, and add a line to optimiser_list.cpp.
class Optimiser {
public:
    virtual ~Optimiser() = default;

    /// Generations are asked for in order, from 0, and each is told of before the next.
    virtual Proposal ask(std::int64_t generation) = 0;
    /// Whether it can go on if every run of the generation that it just asked for fails.
    virtual bool can_lose_generation() const { return false; }
    /// The elites come first. A fitness is NaN if a run failed. All are only if it can bear that.
    virtual void tell(std::span<const Chromosome> chromosomes, std::span<const double> fitness) = 0;

    // These are about the generation that it was last told of.
    /// Why further generations would gain nothing; empty if they may.
    virtual std::string reason_to_stop() const { return ""; }
    /// Its own columns of generations.csv.
    virtual std::vector<Observable> describe() const { return {}; }
    /// If it samples a posterior: each chromosome's weight in that. They add up to 1.
    virtual std::vector<double> weights() const { return {}; }
    /// What the user should know, if the search ends here.
    virtual std::vector<std::string> doubts() const { return {}; }

    virtual std::unique_ptr<Optimiser> clone() const = 0;

    /// A checkpoint falls between `ask` and `tell`, so what `tell` will bring need not be saved.
    virtual void save(StateWriter& /*state*/) const {}
    virtual void load(StateReader& /*state*/) {}
};

/// An optimiser whose keys have been read.
struct OptimiserRecipe {
    std::int64_t elites = 0;  ///< in each generation after the first
    std::function<std::unique_ptr<Optimiser>(std::uint64_t seed)> make;
};

/// An entry in the list of optimisers.
struct OptimiserType {
    std::string name;
    /// Reads the method's own keys from [evolve].
    OptimiserRecipe (*read)(const Section& table, const Search& search) = nullptr;
    std::int64_t (*usual_population)(std::int64_t genes) = nullptr;
    std::int64_t usual_generations = 0;
    /// It then needs each run's own fitness, and gives more than one answer.
    bool samples_posterior = false;
};

/// Reads `method` from the table.
const OptimiserType& read_optimiser_type(const Section& table);

}  // namespace morphogen
