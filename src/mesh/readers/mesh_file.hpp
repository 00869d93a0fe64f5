#pragma once

#include <cstdint>
#include <string>

#include "mesh/pictures/picture_mesh.hpp"
#include "mesh/shapes.hpp"

namespace morphogen {

/// What becomes of the sides that a file calls periodic.
enum class PeriodicSides {
    joined_if_possible,  ///< with a warning if they cannot be, or if a named place lies on them
    joined,              ///< or else the file is refused
    apart,
};

/// The cells of the highest dimension in a mesh file, with its named groups as places, or the
/// bright part of a picture. Unless the file uses that name, "boundary" is the mesh's own.
///
/// Collective; the root reads the file. Throws InputError on all ranks, starting with `origin`.
MeshRecipe read_mesh_file(const std::string& path, const std::string& origin,
                          const Communicator& ranks,
                          PeriodicSides sides = PeriodicSides::joined_if_possible,
                          const PictureSize& picture = {});

/// Changes if any node or cell does, and not with the rank count. Collective.
std::int64_t fingerprint_of(const Mesh& mesh);

}  // namespace morphogen
