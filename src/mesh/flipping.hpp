#pragma once

#include <array>
#include <functional>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen {

/// A question about the edge between two nodes. It must not depend on their order.
using EdgeTest = std::function<bool(int, int)>;

/// Has the last word on a flip, which follows at once if it agrees. Takes the two ends of the edge,
/// and the nodes that face it on its left and on its right.
using FlipTest = std::function<bool(const std::array<int, 4>&)>;

/// Turns each edge that `may_flip`, and whose facing angles add up to clearly over 180 degrees,
/// into the other diagonal of its two triangles, which must turn the same way. An angle whose
/// cotangent is within `tie_margin` of zero is not taken for obtuse.
void flip_edges(CellList& surface, const EdgeTest& may_flip, double tie_margin = 0,
                const FlipTest& accept = {});

}  // namespace morphogen
