// STL lists triangles by the positions of their corners, as text or in binary.

#include <fmt/format.h>

#include <utility>

#include "core/error.hpp"
#include "mesh/readers/binary_numbers.hpp"
#include "mesh/readers/polygons.hpp"
#include "mesh/readers/surfaces.hpp"
#include "mesh/readers/text_lines.hpp"

namespace morphogen {
namespace {

constexpr std::size_t title_bytes = 80;
constexpr std::size_t opening_bytes = title_bytes + 4;
constexpr std::size_t facet_bytes = 50;

/// The title of a binary file may start with "solid" too, but text has no two zero bytes in a row
/// after it, and never has the right length.
bool is_binary_stl(std::string_view bytes) {
    if (bytes.size() < opening_bytes) {
        return false;
    }
    const auto count = BinaryNumbers(bytes.substr(title_bytes)).take<std::uint32_t>();
    return bytes.size() == opening_bytes + facet_bytes * count ||
           bytes.find(std::string_view("\0\0", 2), title_bytes) != std::string_view::npos;
}

Polygons read_binary_stl(std::string_view bytes) {
    BinaryNumbers numbers(bytes.substr(title_bytes));
    const auto count = numbers.take<std::uint32_t>();
    const std::size_t held = (bytes.size() - opening_bytes) / facet_bytes;
    if (held != count) {
        throw InputError(fmt::format(
            "it is damaged or cut short: it announces {} triangles, and holds {}", count, held));
    }
    const auto take_point = [&] {
        return Point{numbers.take<float>(), numbers.take<float>(), numbers.take<float>()};
    };
    Polygons surface;
    for (std::size_t facet = 0; facet < count; ++facet) {
        take_point();  // the normal
        const std::int64_t first = std::ssize(surface.vertices);
        surface.vertices.insert(surface.vertices.end(), {take_point(), take_point(), take_point()});
        surface.faces.push_back({first, first + 1, first + 2});
        numbers.take<std::uint16_t>();  // the colour
    }
    return surface;
}

Polygons read_text_stl(TextLines lines) {
    Polygons surface;
    std::vector<std::int64_t> face;
    bool is_complete = false;
    while (lines.next()) {
        const std::string& keyword = lines.word(0);
        is_complete = keyword == "endsolid" || keyword == "end";
        if (keyword == "vertex") {
            face.push_back(std::ssize(surface.vertices));
            surface.vertices.push_back(lines.position(1));
        } else if (keyword == "endloop" && face.size() >= 3) {
            surface.faces.push_back(std::exchange(face, {}));
        } else if (!face.empty() || keyword == "endloop") {
            lines.refuse("a facet needs three vertices, and then endloop; is it cut short?");
        }
    }
    if (!is_complete) {
        throw InputError("it does not end with endsolid, so it is cut short or is not STL");
    }
    return surface;
}

}  // namespace

RawMesh parse_stl(std::string bytes) {
    return welded(is_binary_stl(bytes) ? read_binary_stl(bytes)
                                       : read_text_stl(TextLines(std::move(bytes))));
}

}  // namespace morphogen
