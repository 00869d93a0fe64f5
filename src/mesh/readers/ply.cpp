// PLY has a header that lists tables and their columns, and then the tables as text or in binary.

#include <fmt/format.h>

#include <functional>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "mesh/readers/binary_numbers.hpp"
#include "mesh/readers/polygons.hpp"
#include "mesh/readers/surfaces.hpp"
#include "mesh/readers/text_lines.hpp"

namespace morphogen {
namespace {

using PlyType = double (*)(BinaryNumbers&);

template <class Number>
double take_as(BinaryNumbers& numbers) {
    return numbers.take<Number>();
}

PlyType type_in(const TextLines& line, std::size_t word) {
    static const std::map<std::string, PlyType> types{
        {"char", take_as<std::int8_t>},     {"int8", take_as<std::int8_t>},
        {"uchar", take_as<std::uint8_t>},   {"uint8", take_as<std::uint8_t>},
        {"short", take_as<std::int16_t>},   {"int16", take_as<std::int16_t>},
        {"ushort", take_as<std::uint16_t>}, {"uint16", take_as<std::uint16_t>},
        {"int", take_as<std::int32_t>},     {"int32", take_as<std::int32_t>},
        {"uint", take_as<std::uint32_t>},   {"uint32", take_as<std::uint32_t>},
        {"float", take_as<float>},          {"float32", take_as<float>},
        {"double", take_as<double>},        {"float64", take_as<double>}};
    if (!types.contains(line.word(word))) {
        line.refuse(fmt::format("\"{}\" is not a type of PLY", abbreviated(line.word(word), 40)));
    }
    return types.at(line.word(word));
}

struct PlyColumn {
    std::string name;
    PlyType type = nullptr;
    PlyType length_type = nullptr;  ///< if each entry is a list
};

struct PlyTable {
    std::string name;
    std::int64_t rows = 0;
    std::vector<PlyColumn> columns{};
};

std::vector<PlyTable> read_ply_header(TextLines& lines) {
    std::vector<PlyTable> tables;
    while (lines.next()) {
        const std::string& keyword = lines.word(0);
        if (keyword == "end_header") {
            return tables;
        }
        if (keyword == "element") {
            tables.push_back({lines.word(1), lines.whole(lines.word(2))});
        } else if (keyword == "property" && !tables.empty()) {
            tables.back().columns.push_back(
                lines.word(1) == "list"
                    ? PlyColumn{lines.word(4), type_in(lines, 3), type_in(lines, 2)}
                    : PlyColumn{lines.word(2), type_in(lines, 1)});
        }
    }
    throw InputError("it has no end_header, so it is cut short or is not PLY");
}

/// Gives the next number of the tables, which has this type.
using NextNumber = std::function<double(PlyType)>;

std::int64_t as_count(double number) {
    const std::optional<std::int64_t> count = whole_number(number);
    if (!count || *count < 0) {
        throw InputError(
            fmt::format("it is damaged: a face has {} as a count or a vertex", number));
    }
    return *count;
}

void read_ply_row(const PlyTable& table, const NextNumber& next, Polygons& surface) {
    Point position{NAN, NAN, NAN};
    for (const auto& [name, type, length_type] : table.columns) {
        const bool is_face =
            table.name == "face" && (name == "vertex_indices" || name == "vertex_index");
        if (is_face) {
            surface.faces.emplace_back();
        }
        for (auto left = length_type != nullptr ? as_count(next(length_type)) : 1; left > 0;
             --left) {
            const double number = next(type);
            if (is_face) {
                surface.faces.back().push_back(as_count(number));
            } else if (name == "x" || name == "y" || name == "z") {
                position[name[0] - 'x'] = number;
            }
        }
    }
    if (table.name == "vertex") {
        surface.vertices.push_back(position);
    }
}

Polygons read_ply_tables(const std::vector<PlyTable>& tables, const NextNumber& next) {
    Polygons surface;
    for (const PlyTable& table : tables) {
        for (std::int64_t row = 0; row < table.rows && !table.columns.empty(); ++row) {
            read_ply_row(table, next, surface);
        }
    }
    return surface;
}

Polygons read_text_ply(TextLines lines) {
    const std::vector<PlyTable> tables = read_ply_header(lines);
    std::size_t word = lines.words().size();
    Polygons surface = read_ply_tables(tables, [&](PlyType) {
        if (word == lines.words().size()) {
            lines.next();
            word = 0;
        }
        return lines.number(word++);
    });
    if (word < lines.words().size() || lines.next()) {
        lines.refuse("there are more numbers than the header announces");
    }
    return surface;
}

Polygons read_binary_ply(const std::string& header, BinaryNumbers numbers) {
    TextLines lines(header);
    Polygons surface =
        read_ply_tables(read_ply_header(lines), [&](PlyType type) { return type(numbers); });
    if (numbers.unread().find_first_not_of("\r\n") != std::string_view::npos) {
        throw InputError("it is damaged: there are more numbers than the header announces");
    }
    return surface;
}

}  // namespace

RawMesh parse_ply(std::string bytes) {
    const std::size_t header_end = bytes.find('\n', bytes.find("\nend_header") + 1);
    const std::string header = bytes.substr(0, header_end);
    if (header.find("\nformat binary") == std::string::npos || header_end == std::string::npos) {
        return welded(read_text_ply(TextLines(std::move(bytes))));
    }
    const bool is_big = header.find("\nformat binary_big") != std::string::npos;
    return welded(
        read_binary_ply(header, BinaryNumbers(std::string_view(bytes).substr(header_end + 1),
                                              is_big ? std::endian::big : std::endian::little)));
}

}  // namespace morphogen
