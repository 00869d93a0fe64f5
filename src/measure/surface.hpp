#pragma once

#include <span>

#include "mesh/divided/divided_form.hpp"

namespace morphogen {

struct SurfaceMeasures {
    double area = 0;
    /// Enclosed, together with the plane z = 0 if the surface is open there.
    double volume = 0;
    double least_angle = 0;  ///< in degrees
    Point extent{};
};

/// The triangles must turn anticlockwise, seen from outside. Collective.
SurfaceMeasures measure_surface(const DividedForm& surface);

/// Whether an edge of a surface passes through a triangle that shares no node with its own, or two
/// segments of a curve in the x-y plane cross. Collective.
bool crosses_itself(const DividedForm& form);

/// Whether a cell has shrunk to nothing or turned over in one short move from the points `before`,
/// as when a sphere shrinks through its centre. It is cheap, and does not communicate.
bool has_collapsed(const CellList& shape, std::span<const Point> before);

}  // namespace morphogen
