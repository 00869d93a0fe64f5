#pragma once

#include <span>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen {

/// A curve or surface, or a part of one, and what its nodes carry.
struct Form {
    CellList shape;
    int width = 0;
    std::vector<double> values{};  ///< a row of `width` for each node

    int node_count() const { return static_cast<int>(shape.points.size()); }
    std::span<double> row(std::size_t node) { return {values.data() + node * width, row_size()}; }
    std::span<const double> row(std::size_t node) const {
        return {values.data() + node * width, row_size()};
    }

private:
    std::size_t row_size() const { return width; }
};

/// The present state of a rank's own nodes, in its mesh's order. Ghosts may follow, and are
/// ignored.
struct OwnNodes {
    std::vector<Point> points;
    std::vector<double> values;  ///< a row for each node
};

}  // namespace morphogen
