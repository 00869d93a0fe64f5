#pragma once

#include <functional>
#include <span>
#include <vector>

#include "mesh/divided/divided_form.hpp"
#include "mesh/moving/cells.hpp"

// The shape of a curve or surface at its nodes. Its cells must have been turned outwards.

namespace morphogen {

struct NodeGeometry {
    Point normal{};  ///< outwards, of length 1
    /// The sum of the principal curvatures: 1/R on a circle, and 2/R on a sphere.
    double curvature = 0;
};

/// A fit reads the cells around the nodes that are within so many edges of its own.
constexpr int reach_of_fit = 2;

using NodeTest = std::function<bool(int)>;

/// From a circle or a quadric that is fitted through the node and its neighbours, so it is exact on
/// circles and spheres however irregular the mesh. At a rim or an end the fit is one-sided. A
/// quadric that needs more points looks beyond all nodes, or only beyond those that it `may_pass`.
NodeGeometry geometry_at(const Connections& connections, int node, const NodeTest& may_pass = {});

/// The same for every node that this rank holds. Collective.
std::vector<NodeGeometry> node_geometry(const DividedForm& form);

/// Unit normals at a rank's own nodes, as the mean of their cells' normals weighted by size. That
/// is quicker than a fit and needs only the rank's piece, but is of first order on irregular
/// meshes.
std::vector<Point> mean_normals(const Mesh& mesh);

/// The lumped sizes: each cell's length or area is shared equally among its corners.
std::vector<double> node_sizes(const CellList& shape);

/// How far the middle of an edge lies from the arc that has these normals at the edge's ends.
Point bulge_between(const Point& from, const Point& to, const Point& from_normal,
                    const Point& to_normal);

/// The same for an edge of a curve or a rim, from the arcs through the nodes before and after it.
/// An arc is not continued round a corner, so straight sides stay straight.
Point bulge_along_line(const Connections& connections, int from, int to);

}  // namespace morphogen
