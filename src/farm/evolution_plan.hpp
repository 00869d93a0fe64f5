#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "farm/key_range.hpp"

namespace morphogen {

/// An expression of the observables. It stays text until a model has said what they are.
struct Measure {
    std::string name;
    std::string text;
    std::string origin;
};

/// The settings of a genetic algorithm, from [evolve].
struct EvolutionPlan {
    enum class Keep { winner, each_generation, nothing };

    explicit EvolutionPlan(const Section& root);

    /// A chromosome holds a position from 0 to 1 in the range of each gene.
    void apply(std::span<const double> chromosome, Input& input) const;

    std::vector<KeyRange> genes;
    std::vector<Measure> measures;  ///< the fitness, then those that are only reported
    std::int64_t population = 0;
    std::int64_t generations = 0;
    std::int64_t replicates = 0;
    Keep keep = Keep::winner;

    std::optional<std::int64_t> tournament_size;  ///< without it, roulette
    std::int64_t elites = 0;

    double recombination_probability = 0;
    std::vector<std::int64_t> crossover_points;

    double mutation_probability = 0;
    Expression mutation_schedule;
    std::optional<double> mutation_width;  ///< without it, a gene is drawn afresh
};

}  // namespace morphogen
