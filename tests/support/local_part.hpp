#pragma once

#include "mesh/mesh.hpp"

namespace morphogen {

/// This rank's even share of the nodes of a mesh that every rank holds whole, by the plainest
/// recursive coordinate bisection. Ids are the positions in `whole`.
Mesh local_part(const CellList& whole, const Communicator& ranks);

}  // namespace morphogen
