#pragma once

#include <span>

#include "mesh/mesh.hpp"

// Measures of a whole surface of triangles that every rank holds. The ranks share the work.

namespace morphogen {

struct SurfaceMeasures {
    double area = 0;
    /// Enclosed, together with the plane z = 0 if the surface is open there.
    double volume = 0;
    double least_angle = 0;  ///< in degrees
    Point extent{};
};

/// The triangles must turn anticlockwise, seen from outside. Collective.
SurfaceMeasures measure_surface(const CellList& surface, const Communicator& ranks);

/// Whether an edge passes through a triangle that shares no node with its own. Collective.
bool surface_crosses_itself(const CellList& surface, const Communicator& ranks);

// These two also take a curve in the x-y plane.

/// Whether a cell has shrunk to nothing or turned over in one short move from the points `before`,
/// as when a sphere shrinks through its centre. It is cheap, and does not communicate.
bool has_collapsed(const CellList& shape, std::span<const Point> before);

/// Whether it passes through itself. Collective.
bool has_run_into_itself(const CellList& shape, const Communicator& ranks);

}  // namespace morphogen
