#pragma once

#include <vector>

#include "core/model.hpp"
#include "models/hydroid_network/colony.hpp"

namespace morphogen::hydroid_network {

/// The observables, which take a visit to the whole colony.
std::vector<Observable> census_of(const Colony& colony);

}  // namespace morphogen::hydroid_network
