#pragma once

#include <cstdint>
#include <vector>

#include "models/reaction_diffusion/linear_theory.hpp"
#include "pde/problem.hpp"

// The state that a run starts from. All of these are collective, and throw InputError on all ranks
// alike.

namespace morphogen::reaction_diffusion {

/// The mean of each species' `initial`, where there is one.
std::vector<std::optional<double>> initial_means(Problem& problem, const Reactions& reactions);

/// Each species at each own node.
std::vector<double> initial_values(Problem& problem, const Settings& settings,
                                   const LinearTheory& theory, std::uint64_t seed);

/// Checks that the first step can be taken, and solves for the algebraic species.
void complete_start(Problem& problem, const Reactions& reactions, std::span<double> values,
                    double duration);

}  // namespace morphogen::reaction_diffusion
