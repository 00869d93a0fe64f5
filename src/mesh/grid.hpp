#pragma once

#include <array>
#include <cstdint>

#include "mesh/patch.hpp"

namespace morphogen {

/// Yes or no for each of x, y and z.
using AxisFlags = std::array<bool, 3>;

/// Evenly spaced nodes on an interval, a rectangle or a box. Nodes and cells follow from their
/// column, row and layer, so each rank can make its own.
struct Grid {
    Point size{};  ///< 0 along the axes that it lacks
    std::array<std::int64_t, 3> cells{1, 1, 1};
    AxisFlags periodic{};
    Point centre{};

    int dimension() const { return size.z > 0 ? 3 : (size.y > 0 ? 2 : 1); }
    /// The cells that join opposite sides.
    std::int64_t seam_cells() const;
};

/// Regions of equal size. Collective.
Regions regions_for(const Grid& grid, const Communicator& ranks);

/// The cells that touch the nodes in this rank's region. It does not communicate.
Patch patch_of(const Grid& grid, const Regions& regions);

}  // namespace morphogen
