#pragma once

#include "mesh/mesh.hpp"

namespace morphogen {

/// This rank's even share of the nodes of a mesh that every rank holds whole. Ids are the positions
/// in `whole`. It does not communicate, and is quick enough to do after every remeshing.
Mesh local_part(const CellList& whole, const Communicator& ranks);

/// The same, with the nodes dealt to the ranks as if they lay at `places`.
Mesh local_part(const CellList& whole, std::span<const Point> places, const Communicator& ranks);

}  // namespace morphogen
