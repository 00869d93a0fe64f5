#pragma once

#include <span>

#include "core/model.hpp"

namespace morphogen {

/// "counter": a lattice whose site (x, y) holds 100 y + x + step, and which can fail on request.
/// "walker": a random walk with a drift, which can be slow, and fails beyond a cliff.
std::span<const ModelType> toy_models();

}  // namespace morphogen
