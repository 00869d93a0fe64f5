#pragma once

#include <cstdint>
#include <vector>

#include "farm/evolution_plan.hpp"

namespace morphogen {

/// Draws `count` parents, with replacement, as positions in `fitness`. Those whose fitness is NaN
/// are never drawn; there must be another.
std::vector<std::size_t> select_parents(const std::vector<double>& fitness, std::size_t count,
                                        const EvolutionPlan& plan, Random& random);

/// With the plan's probability, swaps the genes after one of its crossover points.
void recombine(std::vector<double>& first, std::vector<double>& second, const EvolutionPlan& plan,
               Random& random);

/// Changes each gene with `probability`.
void mutate(std::vector<double>& chromosome, double probability, const EvolutionPlan& plan,
            Random& random);

}  // namespace morphogen
