#pragma once

#include "mesh/pictures/outline_on_grid.hpp"

namespace morphogen {

/// 1 for an equilateral triangle, 0.87 for half a square, 0 for a flat one, and negative if it
/// turns clockwise.
inline double triangle_quality(const Point& a, const Point& b, const Point& c) {
    return std::sqrt(12) * cross(b - a, c - a).z /
           (squared(b - a) + squared(c - b) + squared(a - c));
}

/// A triangle of this quality has no angle under about 13 degrees.
constexpr double fair_quality = 0.4;

/// The grid's triangles, cut to the outline. Nodes close to the outline first move onto it, so that
/// no cut leaves a sliver.
CellList cut_grid(const OutlineOnGrid& outline);

}  // namespace morphogen
