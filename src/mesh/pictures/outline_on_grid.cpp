#include "mesh/pictures/outline_on_grid.hpp"

namespace morphogen {

OutlineOnGrid::OutlineOnGrid(std::vector<Loop> loops, const BoxGrid& grid)
    : loops_(std::move(loops)), grid_(grid), in_box_(grid.box_count()), in_row_(grid.rows) {
    for (int loop = 0; loop < std::ssize(loops_); ++loop) {
        for (std::ptrdiff_t at = 0; at < std::ssize(loops_[loop]); ++at) {
            add({loops_[loop][at].position, round_the(loops_[loop], at + 1).position, loop});
        }
    }
}

void OutlineOnGrid::add(const Segment& segment) {
    const auto index = static_cast<int>(segments_.size());
    segments_.push_back(segment);
    const auto [left, right] =
        std::minmax({grid_.column_of(segment.from), grid_.column_of(segment.to)});
    const auto [bottom, top] = std::minmax({grid_.row_of(segment.from), grid_.row_of(segment.to)});
    for (int row = bottom; row <= top; ++row) {
        if (segment.from.y != segment.to.y) {
            in_row_[row].push_back(index);
        }
        for (int column = left; column <= right; ++column) {
            in_box_[static_cast<std::size_t>(row) * grid_.columns + column].push_back(index);
        }
    }
}

bool OutlineOnGrid::encloses(const Point& point) const {
    int windings = 0;  // counted along a ray to the right
    for (const int index : in_row_[grid_.row_of(point)]) {
        const auto& [from, to, loop] = segments_[index];
        if ((from.y > point.y) != (to.y > point.y) &&
            point.x < from.x + (to.x - from.x) * (point.y - from.y) / (to.y - from.y)) {
            windings += to.y > from.y ? 1 : -1;
        }
    }
    return windings > 0;
}

std::optional<OutlineOnGrid::Nearest> OutlineOnGrid::nearest(const Point& point) const {
    std::optional<Nearest> best;
    grid_.for_boxes_near(point, 2, [&](std::size_t box) {
        for (const int index : in_box_[box]) {
            const auto& [from, to, loop] = segments_[index];
            const Point along = to - from;
            const double share = from == to ? 0 : dot(point - from, along) / squared(along);
            const Point foot = from + std::clamp(share, 0.0, 1.0) * along;
            if (!best || squared(foot - point) < squared(best->position - point)) {
                best = {foot, loop};
            }
        }
    });
    return best;
}

}  // namespace morphogen
