#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "mesh/grid.hpp"

namespace morphogen {

/// A named part of a shape, such as a side.
struct NamedPart {
    std::string name;
    /// Takes a node's starting position and its global id.
    std::function<bool(const Point&, std::int64_t)> holds;
};

/// The union of some parts.
NamedPart any_of(std::string name, std::vector<NamedPart> parts);

/// Up to this size a direct solver is the fastest, so no coarser mesh is wanted.
constexpr double largest_coarse_mesh = 6000;

/// The recipe for a mesh: a grid, or else a mesh made on one rank. All ranks then refine it.
struct MeshRecipe {
    int dimension = 1;
    double node_estimate = 0;  ///< after refinement
    std::optional<Grid> grid{};
    std::function<CellList()> coarse_mesh;
    int refinements = 0;  ///< not for tetrahedra
    RowLength row_length = RowLength::shortest;
    /// Where a new node goes; curved shapes move it onto the curve.
    std::function<Point(const Point&, const Point&)> midpoint = halfway;
    std::vector<NamedPart> places{};
    /// As in Mesh. A periodic geometry is not refined.
    Point period{};
    std::int64_t seam_cells = 0;
    int radial_power = 0;
    /// The lowest and highest corner of the box over which data are laid: a picture's rectangle, or
    /// the full period of a periodic mesh. If unset, it is the nodes' bounding box.
    std::optional<std::array<Point, 2>> frame{};
    /// Doubts about a file, for the model to pass on. The same on all ranks.
    std::vector<std::string> warnings{};
};

// Whole surfaces, whose triangles turn anticlockwise seen from outside.

/// Each edge of an icosahedron is cut into `pieces`.
CellList sphere_mesh(double radius, int pieces);
/// The part z >= 0 of an ellipsoid with `radius` along x and z and `depth` along y. Its rim has
/// z = 0 exactly.
CellList dome_mesh(double radius, double depth, double edge);

// `cells` counts across the width. In two dimensions it is rounded up, so that the mesh has a
// centre line and, if it is large, coarser versions for multigrid.

/// Centred on the origin.
MeshRecipe interval_geometry(double width, std::int64_t cells);
MeshRecipe rectangle_geometry(double width, double height, std::int64_t cells);
MeshRecipe disc_geometry(double radius, std::int64_t cells);
/// The surface alone.
MeshRecipe sphere_geometry(double radius, std::int64_t cells);
/// The curve alone.
MeshRecipe circle_geometry(double radius, std::int64_t cells);
/// The solid. One rank makes all of it.
MeshRecipe ball_geometry(double radius, std::int64_t cells);
/// An interval, rectangle or box of nearly square cells: `size` is 0 along the axes that it lacks.
/// A periodic axis needs three cells.
MeshRecipe grid_geometry(const Point& size, std::int64_t cells, const AxisFlags& periodic = {});
/// A grid with all opposite edges joined. A height of 0 gives an interval.
MeshRecipe periodic_geometry(double width, double height, std::int64_t cells);
/// A line along the radius of a cylinder (`power` 1) or a sphere (2).
MeshRecipe radial_geometry(double inner, double outer, int power, std::int64_t cells);
/// Isosceles, with its apex at the origin and its base below. `half` keeps only x <= 0.
MeshRecipe triangle_geometry(double width, double height, bool half, std::int64_t cells);

}  // namespace morphogen
