#pragma once

#include "mesh/pictures/outline_on_grid.hpp"

namespace morphogen {

/// Moves a node of the cut grid into each corner of the outline, and evens out the triangles along
/// the outline. Those further in stay as they are. No move makes a sliver.
void fit_rim(CellList& mesh, const OutlineOnGrid& outline);

}  // namespace morphogen
