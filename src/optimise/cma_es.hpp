#pragma once

#include "optimise/optimiser.hpp"

namespace morphogen {

/// The covariance matrix adaptation evolution strategy.
OptimiserRecipe read_cma_es(const Section& table, const Search& search);
std::int64_t cma_es_population(std::int64_t genes);

}  // namespace morphogen
