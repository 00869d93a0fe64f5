#pragma once

#include <span>

#include "mesh/divided/divided_surface.hpp"

namespace morphogen {

struct SurfaceMeasures {
    double area = 0;
    /// Enclosed, together with the plane z = 0 if the surface is open there.
    double volume = 0;
    double least_angle = 0;  ///< in degrees
    Point extent{};
};

/// The triangles must turn anticlockwise, seen from outside. Collective.
SurfaceMeasures measure_surface(const DividedSurface& surface);

/// Whether an edge passes through a triangle that shares no node with its own. Collective.
bool surface_crosses_itself(const DividedSurface& surface);

// These two take a whole surface, or a whole curve in the x-y plane, that every rank holds.

/// Whether a cell has shrunk to nothing or turned over in one short move from the points `before`,
/// as when a sphere shrinks through its centre. It is cheap, and does not communicate.
bool has_collapsed(const CellList& shape, std::span<const Point> before);

/// Whether it passes through itself. Collective.
bool has_run_into_itself(const CellList& shape, const Communicator& ranks);

}  // namespace morphogen
