#pragma once

#include <functional>
#include <string>

#include "core/parameters.hpp"
#include "mesh/shapes.hpp"

namespace morphogen::reaction_diffusion {

/// The [mesh] table.
struct MeshSettings {
    std::string shape;
    std::string file;
    bool periodic = false;  ///< along any axis
    AxisFlags periodic_axes{};
    int radial_power = 0;  ///< as in Mesh
    double width = 0;      ///< or diameter
    double height = 0;
    double depth = 0;
    /// Collective, since it may read a file.
    std::function<MeshRecipe(const Communicator&)> geometry;
    std::string size_origin;
};

MeshSettings read_mesh(const Section& mesh);

}  // namespace morphogen::reaction_diffusion
