#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "mesh/readers/raw_mesh.hpp"

namespace morphogen {

/// A surface as drawing programs store it: faces of any number of sides, often with vertices of
/// their own.
struct Polygons {
    std::vector<Point> vertices;
    std::vector<std::vector<std::int64_t>> faces;  ///< positions in `vertices`
};

/// Triangles that cover a nearly flat polygon, as positions in `corners`. It need not be convex.
std::vector<std::array<int, 3>> split_polygon(std::span<const Point> corners);

/// Joins the vertices that coincide, splits the faces into triangles, and removes those without an
/// area so that no crack is left. The InputError that it may throw has only the cause.
RawMesh welded(const Polygons& surface);

}  // namespace morphogen
