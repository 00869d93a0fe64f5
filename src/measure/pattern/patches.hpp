#pragma once

#include <vector>

#include "measure/pattern/canvas.hpp"

namespace morphogen::patterns {

/// A connected part of a canvas.
struct BrightPatch {
    double share = 0;  ///< of the canvas
    /// The outline of a disc or ball of the same size, divided by the patch's own. Where that is
    /// the edge of the canvas it counts half, so that half a disc is about as round as a whole one.
    double outline_ratio = 0;
    /// The sum of the squared shares that the main directions have of its slopes: 1 if they all
    /// share one direction, and 1/2 for a disc.
    double straightness = 0;
    double summit = 0;  ///< its highest shade
    bool touches_edge = false;
};

/// The patches in which the shades are above `level`. Needs the ghosts.
///
/// Collective. Every rank gets a few numbers for each patch, but not the field.
std::vector<BrightPatch> find_patches(const Canvas& canvas, const Shades& shades, double level);

}  // namespace morphogen::patterns
