#include "mesh/pictures/picture_mesh.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "mesh/pictures/cut_grid.hpp"
#include "mesh/pictures/fit_rim.hpp"
#include "mesh/readers/rims.hpp"

namespace morphogen {
namespace {

constexpr double bytes_per_box = 400;
constexpr double most_boxes = 3e8;  ///< their corners are counted with 32 bits

/// The outline is smoothed over a pixel, or over this share of a cell if that is more.
constexpr double grain_in_cells = 0.25;

void require_something_bright(const Picture& picture) {
    const double brightest = 1.0 * std::ranges::max(picture.levels) / Picture::white;
    if (brightest <= 0.5) {
        throw InputError(fmt::format(
            "it is dark all over{}: the domain is where the brightness is above 0.5, and its "
            "greatest is {:.2g}; draw the shape in white on black",
            picture.has_transparency ? ", since what is transparent counts as black" : "",
            brightest));
    }
}

BoxGrid grid_over(const Picture& picture, std::int64_t cells) {
    const auto columns = static_cast<double>(cells);
    const double rows = std::max(1.0, std::round(columns * picture.rows / picture.columns));
    require_memory_of_one_rank(bytes_per_box * columns * rows, "mesh.cells");
    if (columns * rows > most_boxes) {
        throw InputError("mesh.cells: too large: the cells overflow 32-bit indices");
    }
    return {{1.0 * picture.columns, 1.0 * picture.rows, 0},
            static_cast<int>(columns),
            static_cast<int>(rows)};
}

/// A point of the outline that the mesh's rim does not come near.
std::optional<Point> missed_detail(const CellList& mesh, const OutlineOnGrid& outline) {
    const BoxGrid& grid = outline.grid();
    std::vector<bool> is_near_rim(grid.box_count());
    for (const int node : boundary_nodes(mesh)) {
        grid.for_boxes_near(mesh.points[node], 2,
                            [&](std::size_t box) { is_near_rim[box] = true; });
    }
    for (const Loop& loop : outline.loops()) {
        for (const OutlinePoint& point : loop) {
            bool is_followed = false;
            grid.for_boxes_near(point.position, 0,
                                [&](std::size_t box) { is_followed = is_near_rim[box]; });
            if (!is_followed) {
                return point.position;
            }
        }
    }
    return std::nullopt;
}

/// Without mere specks, such as the stray pixel at a sharp tip. Any that lie apart are missed
/// details.
std::int64_t islands_less_holes(const OutlineOnGrid& outline) {
    const double speck_area = std::pow(outline.grid().spacing() / 3, 2);
    std::int64_t count = 0;
    for (const Loop& loop : outline.loops()) {
        double twice_the_area = 0;
        for (std::ptrdiff_t at = 0; at < std::ssize(loop); ++at) {
            twice_the_area += cross(loop[at].position, round_the(loop, at + 1).position).z;
        }
        if (std::abs(twice_the_area) > 2 * speck_area) {
            count += twice_the_area > 0 ? 1 : -1;
        }
    }
    return count;
}

/// By Euler's formula.
std::int64_t islands_less_holes(const CellList& mesh) {
    std::vector<std::pair<int, int>> edges;
    for (std::size_t at = 0; at < mesh.corners.size(); ++at) {
        edges.emplace_back(std::minmax(mesh.corners[at], mesh.corners[at - at % 3 + (at + 1) % 3]));
    }
    std::ranges::sort(edges);
    const auto edge_count = std::unique(edges.begin(), edges.end()) - edges.begin();
    return std::ssize(mesh.points) - edge_count + std::ssize(mesh.corners) / 3;
}

/// A lost strand or gap changes what can diffuse where, so it must not pass unnoticed.
std::optional<std::string> doubt_about_details(const CellList& mesh, const OutlineOnGrid& outline) {
    const std::optional<Point> missed = missed_detail(mesh, outline);
    if (!missed && islands_less_holes(mesh) == islands_less_holes(outline)) {
        return std::nullopt;
    }
    return fmt::format(
        "it has specks, strands or gaps that are thinner than a cell{}, and the mesh loses some; "
        "raise mesh.cells, or clean the picture",
        missed ? fmt::format(", as near pixel ({:.0f}, {:.0f}) from the top left", missed->x,
                             outline.grid().size.y - missed->y)
               : "");
}

}  // namespace

PictureMesh mesh_picture(const Picture& picture, const PictureSize& size) {
    require_something_bright(picture);
    const BoxGrid grid = grid_over(picture, size.cells);
    const double grain = std::max(1.0, grain_in_cells * grid.spacing());
    const OutlineOnGrid outline(outline_of(picture, grain), grid);
    CellList mesh = cut_grid(outline);
    if (mesh.corners.empty()) {
        throw InputError("its bright parts are all thinner than a cell; raise mesh.cells");
    }
    fit_rim(mesh, outline);

    std::vector<std::string> warnings = picture.warnings();
    if (const auto doubt = doubt_about_details(mesh, outline)) {
        warnings.push_back(*doubt);
    }
    const auto placed = [&](const Point& pixel) {
        return size.width * ((pixel - grid.size / 2) / grid.size.x);
    };
    std::ranges::transform(mesh.points, mesh.points.begin(), placed);
    return {std::move(mesh), {placed({}), placed(grid.size)}, std::move(warnings)};
}

}  // namespace morphogen
