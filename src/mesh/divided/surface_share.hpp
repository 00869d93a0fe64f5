#pragma once

#include <cstdint>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen {

/// This rank's even share of a surface's list of nodes, and of its list of triangles.
struct SurfaceShare {
    std::int64_t total_nodes = 0;
    std::int64_t total_cells = 0;
    std::vector<Point> points{};
    std::vector<int> corners{};  ///< places in the whole list of nodes
};

inline SurfaceShare share_of(const CellList& whole, const Communicator& ranks) {
    SurfaceShare share{std::ssize(whole.points), std::ssize(whole.corners) / 3};
    const IndexRange nodes = ranks.share_of(share.total_nodes);
    const IndexRange cells = ranks.share_of(share.total_cells);
    share.points.assign(whole.points.begin() + nodes.begin, whole.points.begin() + nodes.end);
    share.corners.assign(whole.corners.begin() + 3 * cells.begin,
                         whole.corners.begin() + 3 * cells.end);
    return share;
}

/// The share of `dome_mesh`, made without the rest.
SurfaceShare dome_share(double radius, double depth, double edge, const Communicator& ranks);

}  // namespace morphogen
