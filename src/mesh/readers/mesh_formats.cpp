#include "mesh/readers/mesh_formats.hpp"

#include <array>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "mesh/readers/gmsh.hpp"
#include "mesh/readers/other_formats.hpp"
#include "mesh/readers/surfaces.hpp"

namespace morphogen {
namespace {

struct MeshFormat {
    const char* ending;
    RawMesh (*parse)(std::string bytes);
};

/// The first also takes files with any other ending.
constexpr std::array formats{
    MeshFormat{".msh", parse_gmsh},
    MeshFormat{".stl", parse_stl},
    MeshFormat{".obj", parse_obj},
    MeshFormat{".ply", parse_ply},
};

const MeshFormat& format_for(const std::string& ending) {
    for (const MeshFormat& format : formats) {
        if (same_ignoring_case(ending, format.ending)) {
            return format;
        }
    }
    return formats.front();
}

}  // namespace

RawMesh parse_mesh(const std::string& path, std::string bytes) {
    const std::string ending = std::filesystem::path(path).extension();
    const std::string start = bytes.substr(0, 4096);
    try {
        return format_for(start.starts_with("$MeshFormat") ? ".msh" : ending)
            .parse(std::move(bytes));
    } catch (const InputError&) {
        refuse_other_format(ending, start);
        throw;
    }
}

}  // namespace morphogen
