#pragma once

#include <array>
#include <vector>

#include "mesh/regions.hpp"

namespace morphogen {

/// A point of a mesh, as a weighted mean of the corners of a cell.
struct Location {
    std::array<int, 4> nodes{};
    std::array<double, 4> weights{};  ///< none is negative, and they add up to 1
    double distance = INFINITY;       ///< from the point that was looked for
    int cell = 0;
};

/// Finds the point of a mesh that is nearest to any point in space.
class CellLocator {
public:
    /// `mesh` must have a cell, and must outlive this.
    explicit CellLocator(const CellList& mesh);

    Location nearest(const Point& point) const;
    Box box_of(int cell) const { return box_around(mesh_.points, corners_of(cell)); }
    int cell_count() const { return static_cast<int>(cells_.size()); }

private:
    std::span<const int> corners_of(int cell) const;
    void arrange(std::size_t branch, std::span<int> cells, const std::vector<Point>& centres);
    void search(std::size_t branch, std::span<const int> cells, const Point& point,
                Location& best) const;

    const CellList& mesh_;
    /// A tree: branch b holds a run of `cells_`, whose halves are the branches 2b and 2b + 1.
    std::vector<int> cells_;
    std::vector<Box> boxes_;  ///< around each branch
};

}  // namespace morphogen
