#pragma once

#include <string>

#include "mesh/readers/raw_mesh.hpp"

namespace morphogen {

// Surfaces from scanners and drawing programs. They throw InputError with only the cause.

RawMesh parse_stl(std::string bytes);
RawMesh parse_obj(std::string bytes);
RawMesh parse_ply(std::string bytes);

}  // namespace morphogen
