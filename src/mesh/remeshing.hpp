#pragma once

#include <array>
#include <functional>
#include <vector>

#include "mesh/mesh.hpp"

// Changes to a whole surface of triangles, which must all turn the same way. Nodes keep their
// numbers, and the outcome depends on nothing but the arguments.

namespace morphogen {

/// A question about the edge between two nodes. It must not depend on their order.
using EdgeTest = std::function<bool(int, int)>;

/// Halves the edges that are `too_long`, and as many more as it takes for every cut triangle to
/// lose its longest edge, which keeps angles from shrinking. The new nodes are appended; this
/// returns the two parents of each. Squared lengths that differ by less than the share `tie_margin`
/// count as equal, so that on a symmetric mesh rounding does not choose the longest.
std::vector<std::array<int, 2>> split_edges(CellList& surface, const EdgeTest& too_long,
                                            double tie_margin = 0);

/// Has the last word on a flip, which follows at once if it agrees. Takes the two ends of the edge,
/// and the nodes that face it on its left and on its right.
using FlipTest = std::function<bool(const std::array<int, 4>&)>;

/// Turns each edge that `may_flip`, and whose facing angles add up to clearly over 180 degrees,
/// into the other diagonal of its two triangles. An angle whose cotangent is within `tie_margin` of
/// zero is not taken for obtuse.
void flip_edges(CellList& surface, const EdgeTest& may_flip, double tie_margin = 0,
                const FlipTest& accept = {});

}  // namespace morphogen
