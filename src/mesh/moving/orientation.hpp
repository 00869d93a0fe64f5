#pragma once

#include <string>

#include "mesh/mesh.hpp"

namespace morphogen {

/// Orders the corners of all cells so that their normals point outwards. For each connected piece
/// that is away from its centre, and so out of it if it is closed. A piece that bends to neither
/// side faces +z, or failing that +y, or +x.
///
/// Throws InputError, starting with `origin`, unless the shape is a curve in the x-y plane that
/// does not branch, or a surface that has two sides and does not branch.
void turn_outwards(CellList& shape, const std::string& origin);

}  // namespace morphogen
