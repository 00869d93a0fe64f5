#pragma once

#include <span>

#include "mesh/moving/patches.hpp"

namespace morphogen {

/// Collapses edges shorter than `shortest`, each by merging one of its nodes into the other. An
/// edge is left if that would make one longer than `longest`, make a sliver, tilt a triangle far,
/// change the topology, pull in the rim, or remove or make a corner. The `conserved` columns keep
/// their local means. The remaining nodes keep their places and their order. Returns whether any
/// went. Collective.
bool coarsen(DividedForm& form, const PatchGrid& grid, double shortest, double longest,
             std::span<const int> conserved);

}  // namespace morphogen
