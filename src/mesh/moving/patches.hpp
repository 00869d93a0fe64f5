#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mesh/divided/divided_form.hpp"
#include "mesh/moving/cells.hpp"

// Collapses, flips and slides are made one after another, each on what the last has left. So that
// ranks can share that work, space is cut into cubes, and a change may touch the nodes of one cube
// only: a patch. Patches then know nothing of each other, and the outcome is the same whichever
// ranks hold them. What lies on their borders waits for a shifted grid.

namespace morphogen {

struct PatchGrid {
    double side = 0;   ///< of a cube; if it is infinite, the whole form is one patch
    double shift = 0;  ///< along every axis, as a share of the side
};

/// Gives each patch to the rank that owns most of it already. Collective.
void gather_patches(DividedForm& form, const PatchGrid& grid);

/// The patches of a form's nodes at their present points. They must have been gathered.
class Patches {
public:
    Patches(const DividedForm& form, const PatchGrid& grid);

    /// Whether both lie in one patch of this rank.
    bool join(int one, int other) const { return cubes_[one] >= 0 && cubes_[one] == cubes_[other]; }
    /// Whether that holds for a node and each of its neighbours.
    bool surround(int node, const Connections& connections) const;

private:
    std::vector<std::int64_t> cubes_;  ///< negative for ghosts
};

}  // namespace morphogen
