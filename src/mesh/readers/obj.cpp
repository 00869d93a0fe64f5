// Wavefront OBJ, through tinyobjloader.

#define TINYOBJLOADER_IMPLEMENTATION
#define TINYOBJLOADER_USE_DOUBLE
#include <tiny_obj_loader.h>

#include <sstream>

#include "core/error.hpp"
#include "core/text.hpp"
#include "mesh/readers/polygons.hpp"
#include "mesh/readers/surfaces.hpp"
#include "mesh/readers/text_lines.hpp"

namespace morphogen {
namespace {

/// The lines of vertices and faces. The library would take a damaged number for 0 without a word.
std::string checked_geometry(TextLines lines) {
    std::string text;
    while (lines.next()) {
        if (lines.word(0) == "v") {
            lines.position(1);
            text += joined(lines.words(), " ") + '\n';
        } else if (lines.word(0) == "f") {
            text += 'f';
            for (std::size_t at = 1; at < std::max<std::size_t>(lines.words().size(), 4); ++at) {
                const std::string& corner = lines.word(at);  // its texture and normal follow a /
                const std::int64_t vertex = lines.whole(corner.substr(0, corner.find('/')));
                if (vertex == 0 || std::abs(vertex) > std::numeric_limits<int>::max()) {
                    lines.refuse("there is no vertex " + std::to_string(vertex));
                }
                text += ' ' + std::to_string(vertex);
            }
            text += '\n';
        }
    }
    return text;
}

void add_vertex(void* surface, double x, double y, double z, double /*weight*/) {
    static_cast<Polygons*>(surface)->vertices.push_back({x, y, z});
}

/// Vertices count from 1, or backwards from the latest.
void add_face(void* target, tinyobj::index_t* corners, int count) {
    auto* surface = static_cast<Polygons*>(target);
    auto& face = surface->faces.emplace_back();
    for (const tinyobj::index_t& corner : std::span(corners, count)) {
        face.push_back(corner.vertex_index +
                       (corner.vertex_index < 0 ? std::ssize(surface->vertices) : -1));
    }
}

}  // namespace

RawMesh parse_obj(std::string bytes) {
    std::istringstream text(checked_geometry(TextLines(std::move(bytes))));
    tinyobj::callback_t callbacks;
    callbacks.vertex_cb = add_vertex;
    callbacks.index_cb = add_face;
    Polygons surface;
    std::string error;
    if (!tinyobj::LoadObjWithCallback(text, callbacks, &surface, nullptr, nullptr, &error)) {
        throw InputError(error);
    }
    return welded(surface);
}

}  // namespace morphogen
