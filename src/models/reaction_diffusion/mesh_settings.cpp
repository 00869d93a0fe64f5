#include "models/reaction_diffusion/mesh_settings.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "core/memory.hpp"
#include "core/text.hpp"
#include "data/picture.hpp"
#include "mesh/readers/mesh_file.hpp"

namespace morphogen::reaction_diffusion {
namespace {

constexpr Range lengths = between(1e-12, 1e12);

/// While one rank makes a ball and deals it out.
constexpr double bytes_per_node_of_a_ball = 1500;

std::int64_t read_cells(const Section& mesh, std::int64_t fallback) {
    return mesh.integer("cells", fallback, between(1, 1e9), "",
                        "The mesh has this many cells across its width. In two dimensions, and in "
                        "a ball, the number may be rounded up a little.");
}

double read_length(const Section& mesh, const char* key, char axis) {
    return mesh.real(key, 2, lengths, "length",
                     fmt::format("The domain is this long along {}, and is centred on 0.", axis));
}

AxisFlags read_periodic_axes(const Section& mesh, int dimension) {
    constexpr std::string_view meaning =
        "If true, opposite sides are joined (periodic boundary conditions). A list of axes, such "
        "as `[\"x\"]`, joins the sides along those alone.";
    AxisFlags periodic{};
    const Value* given =
        mesh.has("periodic") ? mesh.input().root().find("mesh")->find("periodic") : nullptr;
    const auto axis_named = [](const Value& value) {
        const auto* name = std::get_if<std::string>(&value.content);
        return name != nullptr && name->size() == 1 ? std::tolower(name->front()) - 'x' : -1;
    };
    // A single axis without its brackets gets the message about lists.
    if (given == nullptr || (!given->is_list() && axis_named(*given) < 0)) {
        std::fill_n(periodic.begin(), dimension, mesh.flag("periodic", false, meaning));
        return periodic;
    }
    constexpr std::array known{R"("x")", R"("x" and "y")", R"("x", "y" and "z")"};
    for (const Value& entry : mesh.values("periodic", meaning)) {
        const int axis = axis_named(entry);
        const bool exists = 0 <= axis && axis < dimension;
        mesh.require(exists, "periodic",
                     fmt::format("{} is not an axis of this shape, which has {}", entry.to_toml(),
                                 known.at(dimension - 1)));
        if (exists) {
            periodic.at(axis) = true;
        }
    }
    return periodic;
}

MeshRecipe read_box(const Section& mesh, MeshSettings& settings, std::int64_t cells) {
    const int dimension = settings.shape == "interval" ? 1 : (settings.shape == "box" ? 3 : 2);
    settings.width = read_length(mesh, "width", 'x');
    settings.height = dimension > 1 ? read_length(mesh, "height", 'y') : 0;
    settings.depth = dimension > 2 ? read_length(mesh, "depth", 'z') : 0;
    settings.periodic_axes = read_periodic_axes(mesh, dimension);
    settings.periodic = settings.periodic_axes != AxisFlags{};
    mesh.require(cells >= 3 || !settings.periodic_axes[0], "cells",
                 "a periodic mesh needs at least 3");
    if (dimension == 2 && !settings.periodic) {
        return rectangle_geometry(settings.width, settings.height, cells);
    }
    return grid_geometry({settings.width, settings.height, settings.depth}, cells,
                         settings.periodic_axes);
}

int read_radial_power(const Section& mesh, const std::string& shape) {
    if (shape != "interval" && !mesh.has("symmetry")) {
        return 0;
    }
    const std::string symmetry = mesh.choice(
        "symmetry", {"none", "cylindrical", "spherical"},
        "With a symmetry, x stands for the distance from the axis of a cylinder or from the centre "
        "of a sphere, and nothing varies in the other directions.");
    if (shape != "interval") {
        mesh.require(symmetry == "none", "symmetry",
                     "it needs shape = \"interval\", which then stands for the radius");
        return 0;
    }
    return symmetry == "none" ? 0 : (symmetry == "cylindrical" ? 1 : 2);
}

MeshRecipe read_radial_line(const Section& mesh, MeshSettings& settings, std::int64_t cells) {
    mesh.require(!mesh.has("radius") || !mesh.has("width"), "width",
                 "with a symmetry it means the same as mesh.radius; give only one of them");
    mesh.leave("radius");
    const double outer =
        mesh.real(mesh.has("width") ? "width" : "radius", 1, lengths, "length",
                  "The line ends at this radius. The key `width` may stand in its place.");
    const double inner =
        mesh.real("inner_radius", 0, between(0, 1e12), "length", "The line starts at this radius.");
    mesh.require(inner < outer, "inner_radius",
                 fmt::format("must be less than the outer radius, which is {}", outer));
    if (mesh.has("periodic")) {
        mesh.require(!read_periodic_axes(mesh, 1)[0], "periodic",
                     "a radius cannot be periodic; leave out either this or mesh.symmetry");
    }
    settings.width = 2 * outer;
    return radial_geometry(inner, outer, settings.radial_power, cells);
}

MeshRecipe read_round_shape(const Section& mesh, MeshSettings& settings, std::int64_t cells) {
    const double radius = mesh.real("radius", 1, lengths, "length",
                                    "The domain has this radius, and is centred on the origin.");
    settings.width = 2 * radius;
    if (settings.shape == "ball") {
        return ball_geometry(radius, cells);
    }
    if (settings.shape == "circle") {
        return circle_geometry(radius, cells);
    }
    return settings.shape == "disc" ? disc_geometry(radius, cells) : sphere_geometry(radius, cells);
}

MeshRecipe read_triangle(const Section& mesh, MeshSettings& settings, std::int64_t cells) {
    settings.width = mesh.real("width", 4, lengths, "length", "The triangle's base is this long.");
    settings.height = mesh.real("height", 1, lengths, "length",
                                "The base lies this far below the apex, which is at the origin.");
    const bool half = mesh.flag("half", false, "If true, only the half with x <= 0 is kept.");
    return triangle_geometry(settings.width, settings.height, half, cells);
}

MeshRecipe read_shape(const Section& mesh, MeshSettings& settings) {
    const std::string& shape = settings.shape;
    const std::int64_t cells = read_cells(mesh, shape == "box" || shape == "ball" ? 24 : 100);
    settings.radial_power = read_radial_power(mesh, shape);
    if (settings.radial_power > 0) {
        return read_radial_line(mesh, settings, cells);
    }
    if (shape == "disc" || shape == "circle" || shape == "sphere" || shape == "ball") {
        return read_round_shape(mesh, settings, cells);
    }
    return shape == "triangle" ? read_triangle(mesh, settings, cells)
                               : read_box(mesh, settings, cells);
}

/// Left out, the key must stay out of the stored input, where `true` would demand periodic sides.
/// It may change on --resume, since the checkpoint knows which mesh it belongs to.
PeriodicSides read_periodic_sides(const Section& mesh) {
    if (!mesh.has("periodic")) {
        mesh.leave("periodic");
        return PeriodicSides::joined_if_possible;
    }
    const bool is_joined = mesh.adjustable().flag(
        "periodic", true, "If false, the sides that the mesh file calls periodic stay apart.");
    return is_joined ? PeriodicSides::joined : PeriodicSides::apart;
}

/// The input that a run has stored may name a picture that has since moved. Its keys then tell.
bool names_a_picture(const Section& mesh, const std::string& file) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(file, ignored) ? is_picture(file)
                                                           : mesh.has("cells") || mesh.has("width");
}

void read_file_keys(const Section& mesh, MeshSettings& settings) {
    const auto forbid = [&](const char* key) {
        mesh.leave(key);
        mesh.require(!mesh.has(key), key, "leave it out, since mesh.file gives the mesh");
    };
    forbid("shape");
    PictureSize picture;
    if (names_a_picture(mesh, settings.file)) {
        settings.width = read_length(mesh, "width", 'x');
        picture = {settings.width, read_cells(mesh, picture.cells)};
    } else {
        forbid("cells");
        forbid("width");
    }
    settings.size_origin = mesh.origin("file");
    settings.geometry = [path = settings.file, origin = settings.size_origin, picture,
                         sides = read_periodic_sides(mesh)](const Communicator& ranks) {
        return read_mesh_file(path, origin, ranks, sides, picture);
    };
}

}  // namespace

MeshSettings read_mesh(const Section& mesh) {
    mesh.explain(
        "This table gives the domain before it grows, and the mesh of small cells into which it is "
        "divided.",
        "[mesh]\n"
        "shape = \"interval\"\n"
        "width = 2\n"
        "cells = 200");
    MeshSettings settings;
    settings.file = mesh.adjustable().file(
        "file",
        "The domain is read from this file, in place of a `shape`: a Gmsh mesh of format 2.2 or "
        "4.1, a surface in STL, OBJ or PLY, or the bright part of a PNG, JPEG or TIFF picture. A "
        "picture is `width` wide (2 by default), with `cells` across it (100). Sides that a Gmsh "
        "file calls periodic are joined, unless `periodic` is false.");
    if (!settings.file.empty()) {
        read_file_keys(mesh, settings);
        return settings;
    }
    settings.shape = mesh.choice(
        "shape", {"interval", "triangle", "rectangle", "disc", "sphere", "box", "ball", "circle"},
        "The domain starts with this shape. A circle is only a curve and a sphere only a surface; "
        "a disc and a ball are what they enclose.");
    settings.size_origin = mesh.origin("cells");
    settings.geometry = [geometry = read_shape(mesh, settings), is_ball = settings.shape == "ball",
                         origin = settings.size_origin](const Communicator& ranks) {
        if (is_ball) {
            ranks.on_root([&] {
                require_memory_of_one_rank(bytes_per_node_of_a_ball * geometry.node_estimate,
                                           origin);
            });
        }
        return geometry;
    };
    return settings;
}

}  // namespace morphogen::reaction_diffusion
