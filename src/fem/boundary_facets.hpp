#pragma once

#include <functional>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen {

/// A side of a cell that no other cell shares: an end of a line, an edge, or a triangle.
struct Facet {
    int cell = 0;
    int opposite = 0;  ///< the one corner of the cell, counted from 0, that is not on it
};

/// Some of the boundary, told by starting positions.
struct BoundaryPart {
    /// Takes a node's position and its global id. A facet belongs if all its nodes do.
    std::function<bool(const Point&, std::int64_t)> holds;
    /// Whether it is also enough that its middle does.
    bool judges_middles = false;
};

/// The nodes of a facet, followed by -1 if there are fewer than three.
std::array<int, 3> nodes_of(const Mesh& mesh, const Facet& facet);

/// The facets of a part that touch an own node.
std::vector<Facet> boundary_facets(const Mesh& mesh, const BoundaryPart& part);

}  // namespace morphogen
