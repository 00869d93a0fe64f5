#pragma once

#include <string>
#include <vector>

#include "data/picture.hpp"
#include "mesh/mesh.hpp"

namespace morphogen {

/// How wide a whole picture is, as a length and in cells.
struct PictureSize {
    double width = 2;
    std::int64_t cells = 100;
};

struct PictureMesh {
    CellList mesh;
    std::array<Point, 2> frame;  ///< the picture's lowest and highest corner
    std::vector<std::string> warnings;
};

/// Triangles that fill the bright part of a picture, which is centred on the origin. The InputError
/// that it may throw has only the cause.
PictureMesh mesh_picture(const Picture& picture, const PictureSize& size);

}  // namespace morphogen
