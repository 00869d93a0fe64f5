#pragma once

#include "optimise/optimiser.hpp"

namespace morphogen {

/// Approximate Bayesian computation by sequential Monte Carlo.
OptimiserRecipe read_abc_smc(const Section& table, const Search& search);

}  // namespace morphogen
