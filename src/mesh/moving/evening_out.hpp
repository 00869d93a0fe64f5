#pragma once

#include <span>

#include "mesh/moving/patches.hpp"

// Better triangles from the same nodes. The `conserved` columns keep their local means. Neither
// function communicates, so the values of ghosts are out of date afterwards.

namespace morphogen {

/// Flips the edges that face too wide a pair of angles, except across a sharp bend.
void flip_form(DividedForm& surface, const PatchGrid& grid, std::span<const int> conserved,
               double tie_margin);

/// Slides the corners of triangles with an angle below `poor_angle` degrees along the surface,
/// towards the middle of their neighbours, where that helps. The field stays where it is, so a node
/// takes the values at its new place. Nodes on the rim stay.
void even_out(DividedForm& surface, const PatchGrid& grid, double poor_angle,
              std::span<const int> conserved);

}  // namespace morphogen
