#pragma once

#include "core/model.hpp"

namespace morphogen::reaction_diffusion {

/// Reaction and diffusion on a growing domain, by finite elements on a moving mesh:
///
///     du/dt = f(u, v) + D_u lap u,    dv/dt = g(u, v) + D_v lap v
///
/// After Madzvamuse, Thomas, Maini and Wathen (2002), on the ligaments of arcoid bivalves.
ModelFactory configure(const Section& input);

}  // namespace morphogen::reaction_diffusion
