#pragma once

#include "measure/pattern/canvas.hpp"

namespace morphogen::patterns {

/// How far the gradients of a smooth field share one direction, from 0 to 1. On a curved canvas,
/// that is one direction in space as it is projected onto each place. Needs the ghosts. Collective.
double anisotropy_of(const Canvas& canvas, const Shades& shades);

}  // namespace morphogen::patterns
