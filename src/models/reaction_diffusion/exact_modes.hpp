#pragma once

#include <vector>

#include "models/reaction_diffusion/turing_analysis.hpp"

namespace morphogen::reaction_diffusion {

/// The longest waves that fit a shape with zero flux, in order; none if it has no formula for them.
std::vector<Mode> exact_modes(const MeshSettings& mesh);

}  // namespace morphogen::reaction_diffusion
