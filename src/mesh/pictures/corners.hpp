#pragma once

#include "mesh/pictures/outline.hpp"

namespace morphogen {

/// Restores the corners that pixels have blunted, at any angle: the places where two straight lines
/// fit the loop and no circle does. Its points must be about a `grain` apart.
Loop with_slanting_corners(const Loop& loop, double grain);

}  // namespace morphogen
