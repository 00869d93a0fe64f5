#pragma once

#include "core/model.hpp"
#include "models/reaction_diffusion/settings.hpp"

namespace morphogen::reaction_diffusion {

/// The model whose species drive the growth of its domain. Collective.
std::unique_ptr<Model> make_driven_growth(const Settings& settings, const MeshRecipe& geometry,
                                          std::uint64_t seed, const Communicator& ranks);

}  // namespace morphogen::reaction_diffusion
