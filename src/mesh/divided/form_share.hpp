#pragma once

#include <cstdint>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen {

/// This rank's even share of a form's list of nodes, and of its list of cells.
struct FormShare {
    std::int64_t total_nodes = 0;
    std::int64_t total_cells = 0;
    std::vector<Point> points{};
    std::vector<int> corners{};  ///< places in the whole list of nodes
    int dimension = 2;
};

inline FormShare share_of(const CellList& whole, const Communicator& ranks) {
    const int per_cell = whole.dimension + 1;
    FormShare share{.total_nodes = std::ssize(whole.points),
                    .total_cells = std::ssize(whole.corners) / per_cell,
                    .dimension = whole.dimension};
    const IndexRange nodes = ranks.share_of(share.total_nodes);
    const IndexRange cells = ranks.share_of(share.total_cells);
    share.points.assign(whole.points.begin() + nodes.begin, whole.points.begin() + nodes.end);
    share.corners.assign(whole.corners.begin() + per_cell * cells.begin,
                         whole.corners.begin() + per_cell * cells.end);
    return share;
}

/// The share of `dome_mesh`, made without the rest.
FormShare dome_share(double radius, double depth, double edge, const Communicator& ranks);

}  // namespace morphogen
