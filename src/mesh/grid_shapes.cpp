// The shapes that are grids, and the names of their sides.

#include <cmath>

#include "mesh/shapes.hpp"

namespace morphogen {
namespace {

/// A grid with more boxes than this is refused for its memory, and its cells cannot be counted.
constexpr double most_countable_boxes = 1e18;

/// The nodes that lie `share` of the way along an axis that is not periodic.
NamedPart slice(std::string name, const Grid& grid, int axis, double share) {
    const double position = grid.centre[axis] + (share - 0.5) * grid.size[axis];
    const double reach = grid.size[axis] / static_cast<double>(grid.cells[axis]) / 4;
    return {std::move(name), [=](const Point& point, std::int64_t) {
                return std::abs(point[axis] - position) < reach;
            }};
}

std::vector<NamedPart> places_of(const Grid& grid) {
    constexpr std::array low_sides{"left", "bottom", "back"};
    constexpr std::array high_sides{"right", "top", "front"};
    std::vector<NamedPart> places;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        if (!grid.periodic[axis]) {
            places.push_back(slice(low_sides[axis], grid, axis, 0));
            places.push_back(slice(high_sides[axis], grid, axis, 1));
        }
    }
    if (places.empty()) {
        return places;
    }
    const NamedPart boundary = any_of("boundary", places);
    if (!grid.periodic[0]) {
        places.insert(places.begin(), any_of("ends", {places[0], places[1]}));
        places.push_back(slice("centre", grid, 0, 0.5));
    }
    places.push_back(boundary);
    return places;
}

}  // namespace

MeshRecipe grid_geometry(const Point& size, std::int64_t cells, const AxisFlags& periodic) {
    Grid grid{.size = size, .cells = {cells, 1, 1}, .periodic = periodic};
    MeshRecipe geometry;
    geometry.dimension = grid.dimension();
    geometry.node_estimate = 1;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const double fitting = std::round(static_cast<double>(cells) * size[axis] / size.x);
        const double count = std::clamp(fitting, periodic[axis] ? 3.0 : 1.0, 1e9);
        grid.cells[axis] = static_cast<std::int64_t>(count);
        geometry.node_estimate *= periodic[axis] ? count : count + 1;
        geometry.period[axis] = periodic[axis] ? size[axis] : 0;
    }
    if (squared(geometry.period) > 0 && geometry.node_estimate < most_countable_boxes) {
        geometry.seam_cells = grid.seam_cells();
        geometry.frame = {-0.5 * size, 0.5 * size};
    }
    geometry.grid = grid;
    geometry.row_length = RowLength::longest;
    geometry.places = places_of(grid);
    return geometry;
}

MeshRecipe interval_geometry(double width, std::int64_t cells) {
    return grid_geometry({width, 0, 0}, cells);
}

MeshRecipe periodic_geometry(double width, double height, std::int64_t cells) {
    return grid_geometry({width, height, 0}, cells, {true, height > 0, false});
}

MeshRecipe radial_geometry(double inner, double outer, int power, std::int64_t cells) {
    const Grid grid{.size = {outer - inner, 0, 0},
                    .cells = {cells, 1, 1},
                    .centre = {(inner + outer) / 2, 0, 0}};
    MeshRecipe geometry;
    geometry.node_estimate = static_cast<double>(cells) + 1;
    geometry.grid = grid;
    geometry.radial_power = power;
    const NamedPart left = slice("left", grid, 0, 0);
    const NamedPart right = slice("right", grid, 0, 1);
    const NamedPart ends = inner > 0 ? any_of("ends", {left, right}) : any_of("ends", {right});
    geometry.places = {{"boundary", ends.holds}, ends, {"outer", right.holds}, right,
                       {"inner", left.holds},    left};
    if (inner == 0) {
        geometry.places.push_back({"centre", left.holds});
    }
    return geometry;
}

}  // namespace morphogen
