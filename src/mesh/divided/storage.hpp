#pragma once

#include "mesh/divided/divided_surface.hpp"
#include "mesh/divided/surface_share.hpp"

// Making, saving and loading a divided surface. A new one is dealt to the ranks by its ids, and
// should then be balanced. All calls are collective.

namespace morphogen {

/// Each node gets `width` values: those in `rows` for the nodes of the share, or else zeros.
DividedSurface join_shares(SurfaceShare share, int width, const Communicator& ranks,
                           std::vector<double> rows = {});

/// Writes the arrays that `Form::save` would write of the whole.
void save_surface(const DividedSurface& surface, StateWriter& state);

DividedSurface load_surface(StateReader& state, int width, const Communicator& ranks);

}  // namespace morphogen
