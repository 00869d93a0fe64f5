#include "mesh/moving/cells.hpp"

#include <cmath>
#include <numbers>

namespace morphogen {
namespace {

constexpr double degrees_per_radian = 180 / std::numbers::pi;
/// In degrees. No regular polygon turns by just this much, so rounding decides nothing.
constexpr double least_turn_at_corner = 35;

}  // namespace

double least_angle(std::span<const Point> points, std::span<const int> corners) {
    const double ab = squared(points[corners[1]] - points[corners[0]]);
    const double bc = squared(points[corners[2]] - points[corners[1]]);
    const double ca = squared(points[corners[0]] - points[corners[2]]);
    // The least angle lies between the two longest edges.
    const double product = std::max({ab * bc, bc * ca, ca * ab});
    const double sine =
        product > 0 ? std::sqrt(squared(cell_normal(points, corners)) / product) : 0;
    return degrees_per_radian * std::asin(sine);
}

double angle_between(const Point& one, const Point& other) {
    if (squared(one) == 0 || squared(other) == 0) {
        return 180;
    }
    return degrees_per_radian * std::atan2(norm(cross(one, other)), dot(one, other));
}

bool turns_sharply(const Point& before, const Point& at, const Point& after) {
    return angle_between(at - before, after - at) > least_turn_at_corner;
}

Connections::Connections(const CellList& shape) : shape_(shape), cells_(shape.points.size()) {
    for (std::vector<int>& cells : cells_) {
        cells.reserve(shape.dimension == 1 ? 2 : 6);
    }
    for (int cell = 0; cell < count_cells(shape); ++cell) {
        for (const int node : corners_of(shape, cell)) {
            cells_[node].push_back(cell);
        }
    }
}

std::vector<int> Connections::cells_on_edge(int one, int other) const {
    std::vector<int> shared;
    for (const int cell : cells_[one]) {
        const auto corners = corners_of(shape_, cell);
        if (std::find(corners.begin(), corners.end(), other) != corners.end()) {
            shared.push_back(cell);
        }
    }
    return shared;
}

std::vector<int> Connections::other_corners(int node) const {
    std::vector<int> others;
    others.reserve(cells_[node].size() * shape_.dimension);
    for (const int cell : cells_[node]) {
        const auto corners = corners_of(shape_, cell);
        std::remove_copy(corners.begin(), corners.end(), std::back_inserter(others), node);
    }
    std::sort(others.begin(), others.end());
    return others;
}

std::vector<int> Connections::neighbours(int node) const {
    std::vector<int> others = other_corners(node);
    others.erase(std::unique(others.begin(), others.end()), others.end());
    return others;
}

std::vector<int> Connections::line_neighbours(int node) const {
    const std::vector<int> others = other_corners(node);
    std::vector<int> in_one_cell;
    std::copy_if(others.begin(), others.end(), std::back_inserter(in_one_cell),
                 [&](int other) { return std::count(others.begin(), others.end(), other) == 1; });
    return in_one_cell;
}

int Connections::smoothly_after(int before, int node) const {
    const std::vector<int> along = line_neighbours(node);
    if (along.size() != 2) {
        return -1;
    }
    const int after = along[0] == before ? along[1] : along[0];
    const std::vector<Point>& points = shape_.points;
    return turns_sharply(points[before], points[node], points[after]) ? -1 : after;
}

Point Connections::mean_normal(int node) const {
    Point sum{};
    for (const int cell : cells_[node]) {
        sum = sum + cell_normal(shape_.points, corners_of(shape_, cell));
    }
    return unit_or(sum, {});
}

}  // namespace morphogen
