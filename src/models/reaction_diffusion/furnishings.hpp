#pragma once

#include "models/reaction_diffusion/settings.hpp"
#include "pde/problem.hpp"

namespace morphogen::reaction_diffusion {

/// Finds the parts of the boundary that the equations name, and reads the data files, whose doubts
/// are added to the geometry's. Collective.
Furnishings furnish(const Settings& settings, MeshRecipe& geometry, const Communicator& ranks);

}  // namespace morphogen::reaction_diffusion
