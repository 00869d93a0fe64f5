#pragma once

#include <span>
#include <vector>

#include "mesh/mesh.hpp"

// The cells of a curve or surface, and how they join. A curve lies in the x-y plane and has
// its outside on its left; triangles turn anticlockwise, seen from outside.

namespace morphogen {

inline int count_cells(const CellList& shape) {
    return static_cast<int>(shape.corners.size() / (shape.dimension + 1));
}

inline std::span<const int> corners_of(const CellList& shape, int cell) {
    const std::size_t count = shape.dimension + 1;
    return std::span(shape.corners).subspan(cell * count, count);
}

inline std::span<int> corners_of(CellList& shape, int cell) {
    const std::size_t count = shape.dimension + 1;
    return std::span(shape.corners).subspan(cell * count, count);
}

/// Points outwards, and is as long as the segment, or twice the area of the triangle.
inline Point cell_normal(std::span<const Point> points, std::span<const int> corners) {
    const Point edge = points[corners[1]] - points[corners[0]];
    return corners.size() == 2 ? Point{-edge.y, edge.x, 0}
                               : cross(edge, points[corners[2]] - points[corners[0]]);
}

/// Its length or area.
inline double cell_size(std::span<const Point> points, std::span<const int> corners) {
    return norm(cell_normal(points, corners)) / static_cast<double>(corners.size() - 1);
}

/// A triangle's quality, in degrees: 60 at best.
double least_angle(std::span<const Point> points, std::span<const int> corners);

/// In degrees. It is 180 if either vector is zero.
double angle_between(const Point& one, const Point& other);

/// Whether a curve or a rim that passes through these points has a corner at the middle one.
bool turns_sharply(const Point& before, const Point& at, const Point& after);

/// The cells around each node. It reads the shape's present points, and must not outlive it.
class Connections {
public:
    explicit Connections(const CellList& shape);

    const CellList& shape() const { return shape_; }
    const std::vector<int>& cells_at(int node) const { return cells_[node]; }
    /// For those who change the cells, and keep this up to date.
    std::vector<int>& cells_at(int node) { return cells_[node]; }

    std::vector<int> cells_on_edge(int one, int other) const;
    /// In ascending order.
    std::vector<int> neighbours(int node) const;
    /// The neighbours along the curve, or along a surface's rim. A node inside a surface has none.
    std::vector<int> line_neighbours(int node) const;
    /// The next node along the curve or rim, going from `before` through `node`; -1 if the line
    /// ends or has a corner there.
    int smoothly_after(int before, int node) const;
    /// The direction of the sum of its cells' normals.
    Point mean_normal(int node) const;

private:
    /// The other corners of a node's cells, in ascending order and with repeats.
    std::vector<int> other_corners(int node) const;

    const CellList& shape_;
    std::vector<std::vector<int>> cells_;
};

}  // namespace morphogen
