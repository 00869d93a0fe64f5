#pragma once

#include "models/mycelium/held_cells.hpp"
#include "models/mycelium/senses.hpp"

namespace morphogen::mycelium {

/// Joins this rank's cells with as much of the others as its probes can tell apart: a far cell is
/// one node, and a near one is whole only along the border. A walk through these nodes meets just
/// what it would in the whole tree. Fetched sources are appended to those of `held`. Collective.
void assemble_needed_tree(const Cells& all, HeldCells& held, const Senses& senses,
                          const Communicator& ranks, BigVector<TreeNode>& nodes);

}  // namespace morphogen::mycelium
