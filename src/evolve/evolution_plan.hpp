#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "evolve/target.hpp"
#include "farm/key_range.hpp"
#include "optimise/optimiser.hpp"

namespace morphogen {

/// An expression of the observables. It stays text until a model has said what they are.
struct Objective {
    std::string name;
    std::string text;
    std::string origin;
};

/// The settings of an evolution, from [evolve].
struct EvolutionPlan {
    enum class Keep { winner, each_generation, nothing };

    EvolutionPlan() = default;
    explicit EvolutionPlan(const Section& root);

    /// A chromosome holds a position from 0 to 1 in the range of each gene.
    void apply(std::span<const double> chromosome, Input& input) const;
    /// Makes each run stop at the times of the data, or measure its pattern.
    void ask_for_what_is_fitted(Input& input) const;

    std::vector<KeyRange> genes;
    std::vector<Objective> objectives;  ///< the fitness, then those that are only reported
    std::int64_t population = 0;
    std::int64_t generations = 0;
    std::int64_t replicates = 0;
    bool has_same_seeds = false;
    Keep keep = Keep::winner;

    OptimiserRecipe optimiser;
    bool samples_posterior = false;

    TargetSettings target_settings;
    // These two come from read_evolution.
    std::shared_ptr<const Target> target;  ///< null without data
    std::vector<double> row_times;         ///< those of the data, and the input's own
};

}  // namespace morphogen
