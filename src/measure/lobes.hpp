#pragma once

#include "measure/curve.hpp"

namespace morphogen {

/// A convex stretch of an outline.
struct Lobe {
    std::size_t tip = 0;   ///< the point at which half of its turn is done
    double distance = 0;   ///< of the tip, along the curve
    double direction = 0;  ///< halfway between its two flanks, in degrees clockwise from +y
};

/// The lobes of a curve that runs clockwise round its inside, in order.
///
/// A lobe is a stretch over which the tangent turns clockwise by at least `least_turn` degrees. It
/// ends where the tangent turns back by `least_cleft`. Size plays no part, nor the mesh's spacing.
std::vector<Lobe> find_lobes(Curve curve, double least_turn, double least_cleft);

// Neighbouring lobes are taken to have parted the earlier, the more outline lies between them.
// Both angles are in degrees, and NaN for fewer than two lobes.

/// Between the mean directions of the lobes on either side of the longest gap.
double first_branching_angle(std::span<const Lobe> lobes);
/// The mean over sisters: neighbours that are nearer to each other than to any other lobe.
double last_branching_angle(std::span<const Lobe> lobes);

}  // namespace morphogen
