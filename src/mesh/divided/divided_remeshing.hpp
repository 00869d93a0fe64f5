#pragma once

#include <functional>

#include "mesh/divided/divided_form.hpp"
#include "mesh/flipping.hpp"

// Changes to a surface that no rank holds whole. They give the same nodes, triangles and ids on any
// number of ranks. The tests are asked about places in `surface.held`, ghosts included, and must go
// by points and values alone. Both are collective.

namespace morphogen {

/// Fills the row of the new node `between`, which lies halfway between two others. It may move it.
using FinishNode = std::function<void(int first, int second, int between)>;

/// Halves the edges that are `too_long`, and as many more as it takes for every cut triangle to
/// lose its longest edge, which keeps angles from shrinking. Squared lengths that differ by less
/// than the share `tie_margin` count as equal, so that on a symmetric mesh rounding does not choose
/// the longest.
void split_edges(DividedForm& surface, const EdgeTest& too_long, const FinishNode& finish,
                 double tie_margin = 0);

/// Makes the very flips that `flip_edges` would make on the whole.
void flip_edges(DividedForm& surface, const EdgeTest& may_flip);

}  // namespace morphogen
