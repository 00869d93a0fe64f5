#include "mesh/readers/other_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

using Words = std::vector<std::string_view>;

struct OtherFormat {
    std::string_view name;
    std::string_view advice;
    Words endings;
    Words openings{};  ///< what such a file may start with
    Words marks{};     ///< what it may hold near its start
};

constexpr std::string_view convert = "convert it with `gmsh FILE -save -format msh41 -o NEW.msh`";
constexpr std::string_view use_meshio =
    "convert it with meshio (`meshio convert FILE NEW.msh -o gmsh22`)";
constexpr std::string_view make_mesh = "mesh it with `gmsh FILE -2 -o NEW.msh`, or -3 for a volume";
constexpr std::string_view export_again =
    "export it in Gmsh's format from the program that made it";

std::vector<OtherFormat> other_formats() {
    return {
        {"a pointer of Git LFS",
         "fetch the file itself with `git lfs pull`",
         {},
         {"version https://git-lfs"}},
        {"a web page",
         "download the file itself",
         {},
         {"<!DOCTYPE html", "<!doctype html", "<html"}},
        {"a compressed file",
         "unpack it first",
         {".gz", ".zip", ".bz2", ".xz"},
         {"\x1F\x8B", "PK\x03\x04"}},
        {"a picture of another kind, or a damaged one",
         "save it as PNG, JPEG or TIFF",
         {".png", ".jpg", ".jpeg", ".tif", ".tiff", ".svg", ".bmp", ".gif", ".webp", ".heic"},
         {"GIF8"}},
        {"in version 1 of Gmsh's format", convert, {}, {"$NOD"}},
        {"an STL surface", "give it the ending .stl", {}, {"solid"}},
        {"a VTK file", convert, {".vtk"}, {"# vtk DataFile"}},
        {"a VTK XML file", use_meshio, {".vtu", ".vtp"}, {}, {"<VTKFile"}},
        {"a PLY surface", "give it the ending .ply", {}, {"ply\n", "ply\r"}},
        {"an OFF surface", use_meshio, {".off"}, {"OFF\n", "OFF\r"}},
        {"an OBJ surface", "give it the ending .obj", {}, {"v "}, {"\nv ", "mtllib "}},
        {"a Medit mesh", convert, {".mesh", ".meshb"}, {}, {"MeshVersionFormatted"}},
        {"an Abaqus input", use_meshio, {".inp"}, {}, {"*Heading", "*HEADING", "*Node", "*NODE"}},
        {"a Nastran input", convert, {".bdf", ".nas"}, {}, {"BEGIN BULK"}},
        {"an I-DEAS universal file", convert, {".unv"}},
        {"a Fluent mesh", use_meshio, {".cas"}, {"(0 ", "(1 ", "(2 "}},
        {"a COMSOL mesh", export_again, {".mphtxt", ".mphbin"}, {"# Created by COMSOL"}},
        {"an Exodus mesh", use_meshio, {".e", ".exo", ".ex2"}, {"CDF\x01", "CDF\x02"}},
        {"an XDMF file", use_meshio, {".xdmf", ".xmf"}, {}, {"<Xdmf"}},
        {"a DOLFIN XML mesh", use_meshio, {}, {}, {"<dolfin"}},
        {"an HDF5 file, such as MED, CGNS or Exodus",
         export_again,
         {".h5", ".med", ".cgns"},
         {"\x89HDF"}},
        {"a CAD geometry", make_mesh, {".step", ".stp", ".iges", ".igs", ".brep"}, {"ISO-10303"}},
        {"a Gmsh script (.geo)",
         make_mesh,
         {".geo", ".geo_unrolled"},
         {},
         {"SetFactory(", "Point("}},
    };
}

}  // namespace

void refuse_other_format(std::string_view ending, std::string_view start) {
    const auto starts_with = [&](std::string_view word) { return start.starts_with(word); };
    const auto holds = [&](std::string_view word) {
        return start.find(word) != std::string_view::npos;
    };
    const auto has_ending = [&](std::string_view word) { return same_ignoring_case(word, ending); };
    if (starts_with("$MeshFormat")) {
        return;
    }
    const std::vector<OtherFormat> formats = other_formats();
    // The ending comes first, since several formats share a container such as HDF5.
    auto found = std::ranges::find_if(formats, [&](const OtherFormat& format) {
        return std::ranges::any_of(format.endings, has_ending);
    });
    if (found == formats.end()) {
        found = std::ranges::find_if(formats, [&](const OtherFormat& format) {
            return std::ranges::any_of(format.openings, starts_with) ||
                   std::ranges::any_of(format.marks, holds);
        });
    }
    // A surface that already has its ending is merely damaged, and its reader has said how.
    if (found != formats.end() &&
        !same_ignoring_case(found->advice, fmt::format("give it the ending {}", ending))) {
        throw InputError(fmt::format("it is {}, and not a Gmsh mesh of version 2.2 or 4.1; {}",
                                     found->name, found->advice));
    }
}

}  // namespace morphogen
