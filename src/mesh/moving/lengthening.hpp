#pragma once

#include <span>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen {

/// The velocity of each node of a line whose parts lengthen at the relative `rates` given at its
/// nodes. The point halfway along each connected piece is at rest, and no segment turns. It is
/// exact for a rate that is linear between the nodes. Throws InputError if a piece is closed or
/// branches.
std::vector<Point> lengthening_velocities(const CellList& line, std::span<const double> rates);

}  // namespace morphogen
