#include "mesh/cell_locator.hpp"

#include <numeric>

#include "mesh/simplex.hpp"

namespace morphogen {
namespace {

constexpr std::size_t cells_in_a_leaf = 4;

double distance_to(const Box& box, const Point& point) {
    Point gap{};
    for (const auto axis : axes) {
        gap.*axis = std::max({box.low.*axis - point.*axis, point.*axis - box.high.*axis, 0.0});
    }
    return norm(gap);
}

/// The foot of the perpendicular from the point to the line, plane or space of a simplex.
Location foot_on(std::span<const int> corners, const std::vector<Point>& points,
                 const Point& point) {
    Location foot;
    std::ranges::copy(corners, foot.nodes.begin());
    foot.weights[0] = 1;
    const Point offset = point - points[corners[0]];
    Point remainder = offset;
    if (corners.size() > 1) {
        with_dimension(static_cast<int>(corners.size()) - 1, [&](auto dimension) {
            std::array<Point, dimension()> edges{};
            for (int edge = 0; edge < dimension(); ++edge) {
                edges[edge] = points[corners[edge + 1]] - points[corners[0]];
            }
            const Simplex<dimension()> simplex(edges);
            for (int edge = 0; edge < dimension(); ++edge) {
                foot.weights[edge + 1] = dot(simplex.gradients[edge + 1], offset);
                foot.weights[0] -= foot.weights[edge + 1];
                remainder = remainder - foot.weights[edge + 1] * edges[edge];
            }
        });
    }
    foot.distance = norm(remainder);
    return foot;
}

/// If the foot lies outside, the nearest point is on a side that faces it.
Location nearest_on(std::span<const int> corners, const std::vector<Point>& points,
                    const Point& point) {
    const Location foot = foot_on(corners, points, point);
    if (std::ranges::min(foot.weights) >= 0) {
        return foot;
    }
    Location best;
    for (std::size_t far = 0; far < corners.size(); ++far) {
        if (foot.weights[far] < 0) {
            std::array<int, 4> side = foot.nodes;
            side[far] = corners.back();
            const Location on_side =
                nearest_on(std::span(side).first(corners.size() - 1), points, point);
            best = on_side.distance < best.distance ? on_side : best;
        }
    }
    return best;
}

}  // namespace

CellLocator::CellLocator(const CellList& mesh)
    : mesh_(mesh), cells_(mesh.corners.size() / (mesh.dimension + 1)) {
    std::iota(cells_.begin(), cells_.end(), 0);
    std::vector<Point> centres;
    for (const int cell : cells_) {
        const Box box = box_of(cell);
        centres.push_back(halfway(box.low, box.high));
    }
    arrange(1, cells_, centres);
}

std::span<const int> CellLocator::corners_of(int cell) const {
    const std::size_t count = mesh_.dimension + 1;
    return std::span(mesh_.corners).subspan(cell * count, count);
}

void CellLocator::arrange(std::size_t branch, std::span<int> cells,
                          const std::vector<Point>& centres) {
    std::vector<Point> extremes;
    if (cells.size() <= cells_in_a_leaf) {
        for (const int cell : cells) {
            const Box box = box_of(cell);
            extremes.insert(extremes.end(), {box.low, box.high});
        }
    } else {
        const int axis = box_around(centres, cells).longest_axis();
        std::ranges::nth_element(cells, cells.begin() + std::ssize(cells) / 2, {},
                                 [&](int cell) { return centres[cell][axis]; });
        arrange(2 * branch, cells.first(cells.size() / 2), centres);
        arrange(2 * branch + 1, cells.subspan(cells.size() / 2), centres);
        extremes = {boxes_[2 * branch].low, boxes_[2 * branch].high, boxes_[2 * branch + 1].low,
                    boxes_[2 * branch + 1].high};
    }
    boxes_.resize(std::max(boxes_.size(), branch + 1));
    boxes_[branch] = box_around(extremes);
}

void CellLocator::search(std::size_t branch, std::span<const int> cells, const Point& point,
                         Location& best) const {
    if (distance_to(boxes_[branch], point) >= best.distance) {
        return;
    }
    if (cells.size() <= cells_in_a_leaf) {
        for (const int cell : cells) {
            if (const Location found = nearest_on(corners_of(cell), mesh_.points, point);
                found.distance < best.distance) {
                best = found;
                best.cell = cell;
            }
        }
        return;
    }
    const std::array halves{cells.first(cells.size() / 2), cells.subspan(cells.size() / 2)};
    const int nearer =
        distance_to(boxes_[2 * branch], point) <= distance_to(boxes_[2 * branch + 1], point) ? 0
                                                                                             : 1;
    for (const int half : {nearer, 1 - nearer}) {
        search(2 * branch + half, halves[half], point, best);
    }
}

Location CellLocator::nearest(const Point& point) const {
    Location best;
    search(1, cells_, point, best);
    return best;
}

}  // namespace morphogen
