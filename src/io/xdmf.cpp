#include "io/xdmf.hpp"

#include <fmt/format.h>

#include <array>

#include "core/text.hpp"

namespace morphogen {
namespace {

std::string escaped(std::string_view text) {
    std::string result;
    for (const char letter : text) {
        const bool special = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
        result += special ? fmt::format("&#{};", static_cast<int>(letter)) : std::string(1, letter);
    }
    return result;
}

std::string data_item(ElementType type, const std::string& dimensions, const std::string& file,
                      const std::string& dataset) {
    const char* kind = "Int";
    if (type == ElementType::float64) {
        kind = "Float";
    } else if (type == ElementType::uint8) {
        kind = "UChar";
    }
    return fmt::format(
        R"(<DataItem Format="HDF" NumberType="{}" Precision="{}" Dimensions="{}">{}:/{}</DataItem>)",
        kind, bytes_per_element(type), dimensions, escaped(file), escaped(dataset));
}

std::string attribute(const Field& field, const std::string& dimensions, const std::string& file) {
    return fmt::format("  <Attribute Name=\"{}\" Center=\"{}\">{}</Attribute>\n",
                       escaped(field.name), field.on == Field::On::points ? "Node" : "Cell",
                       data_item(field.values.type(), dimensions, file, "fields/" + field.name));
}

/// A 2D grid would land in ParaView's y-z plane, so this is a 3D one of one layer, in z, y, x.
std::string describe(const ImagePiece& image, const std::vector<Field>& fields,
                     const std::string& file) {
    const auto dimensions =
        fmt::format("1 {} {}", image.block.total_rows, image.block.total_columns);
    std::string text = fmt::format(
        R"(  <Topology TopologyType="3DCoRectMesh" Dimensions="{0}"/>
  <Geometry GeometryType="ORIGIN_DXDYDZ">
   <DataItem Format="XML" NumberType="Float" Precision="8" Dimensions="3">0 {1} {2}</DataItem>
   <DataItem Format="XML" NumberType="Float" Precision="8" Dimensions="3">{3} {3} {3}</DataItem>
  </Geometry>
)",
        dimensions, image.origin[1], image.origin[0], image.spacing);
    for (const Field& field : fields) {
        text += attribute(field, dimensions, file);
    }
    return text;
}

std::string describe(const MeshPiece& mesh, const std::vector<Field>& fields,
                     const std::string& file) {
    constexpr std::array topologies{"Polyvertex", "Polyline", "Triangle", "Tetrahedron"};
    std::string text = fmt::format(
        R"(  <Topology TopologyType="{}" NodesPerElement="{}" NumberOfElements="{}">{}</Topology>
  <Geometry GeometryType="XYZ">{}</Geometry>
)",
        topologies.at(mesh.points_per_cell - 1), mesh.points_per_cell, mesh.total_cells,
        data_item(ElementType::int64, fmt::format("{} {}", mesh.total_cells, mesh.points_per_cell),
                  file, "cells"),
        data_item(ElementType::float64, fmt::format("{} 3", mesh.total_points), file, "points"));
    for (const Field& field : fields) {
        const auto count = field.on == Field::On::points ? mesh.total_points : mesh.total_cells;
        text += attribute(field, std::to_string(count), file);
    }
    return text;
}

}  // namespace

std::string xdmf_grid(const Snapshot& snapshot, double time, const std::string& file) {
    const std::string body = std::visit(
        [&](const auto& piece) { return describe(piece, snapshot.fields, file); }, snapshot.piece);
    return fmt::format(
        " <Grid Name=\"grid\" GridType=\"Uniform\">\n  <Time Value=\"{}\"/>\n{} </Grid>\n",
        format_number(time), body);
}

std::string xdmf_series(const std::vector<std::string>& grids) {
    return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<Xdmf Version="3.0"><Domain>
<Grid Name="frames" GridType="Collection" CollectionType="Temporal">
{}</Grid>
</Domain></Xdmf>
)",
                       joined(grids, ""));
}

}  // namespace morphogen
