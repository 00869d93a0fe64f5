// Node ids go row after row, and layer after layer. So do cell ids, except that the cells which
// join opposite sides come last. Checkpoints and noise depend on these ids, so they must never
// change.

#include "mesh/grid.hpp"

#include "core/memory.hpp"

namespace morphogen {
namespace {

/// The grid lines along one axis.
struct Ruler {
    double length = 0;
    std::int64_t cells = 1;
    bool periodic = false;
    double centre = 0;

    std::int64_t lines() const { return periodic ? cells : cells + 1; }

    /// Periodic nodes sit in the middles of the boxes, so that what is drawn is centred.
    double position(std::int64_t line) const {
        const auto at = static_cast<double>(line);
        const auto count = static_cast<double>(cells);
        return centre + (periodic ? length * ((at + 0.5) / count - 0.5)
                                  : length / 2 * ((2 * at - count) / count));
    }

    std::int64_t lines_below(double limit) const {
        std::int64_t low = 0;
        for (std::int64_t high = lines(); low < high;) {
            const std::int64_t middle = (low + high) / 2;
            if (position(middle) < limit) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
};

/// The lines of a ruler that lie in a region, and one more on each side. They are counted from
/// `first`, and may wrap round. Gap k lies between line k and the next.
struct Stretch {
    Stretch(const Ruler& ruler, double low, double high) : total(ruler.lines()) {
        std::int64_t begin = ruler.lines_below(low);
        std::int64_t end = ruler.lines_below(high);
        begin = ruler.periodic ? begin - 1 : std::max<std::int64_t>(begin - 1, 0);
        end = ruler.periodic ? end + 1 : std::min(end + 1, total);
        const bool is_closed = ruler.periodic && end - begin > total;
        first = is_closed ? 0 : (begin + total) % total;
        lines = static_cast<int>(std::min(end - begin, total));
        gaps = is_closed ? lines : lines - 1;
    }

    std::int64_t on_ruler(int line) const {
        return first + line < total ? first + line : first + line - total;
    }
    int after(int line) const { return line + 1 < lines ? line + 1 : 0; }

    std::int64_t total = 0;
    std::int64_t first = 0;
    int lines = 0;
    int gaps = 0;
};

/// An axis that the grid lacks has a single line, at 0.
Ruler ruler_along(const Grid& grid, int axis) {
    return {grid.size[axis], grid.cells[axis], grid.periodic[axis] || axis >= grid.dimension(),
            grid.centre[axis]};
}

/// The corners of the cells that fill one box. Bits 0, 1 and 2 stand for a step along x, y and z.
/// Each cell is a path along the box's edges from its lowest corner to its highest (Kuhn's
/// division), so that diffusion couples only nodes that are neighbours along an axis.
std::vector<std::vector<unsigned>> cells_of_a_box(int dimension) {
    if (dimension == 1) {
        return {{0, 1}};
    }
    if (dimension == 2) {
        return {{0, 1, 3}, {0, 3, 2}};
    }
    return {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}};
}

using Counts = std::array<std::int64_t, 3>;

std::int64_t product(const Counts& counts) {
    return counts[0] * counts[1] * counts[2];
}

/// The boxes along each axis that do not join opposite sides.
Counts inner_boxes(const Grid& grid) {
    Counts inner = grid.cells;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        inner[axis] -= grid.periodic[axis] ? 1 : 0;
    }
    return inner;
}

std::int64_t box_id(const Counts& all, const Counts& inner, const Counts& box) {
    const auto [column, row, layer] = box;
    std::int64_t inner_before = layer * inner[1] * inner[0];
    if (layer < inner[2]) {
        inner_before += row * inner[0] + (row < inner[1] ? column : 0);
    }
    const bool is_inner = column < inner[0] && row < inner[1] && layer < inner[2];
    const std::int64_t all_before = (layer * all[1] + row) * all[0] + column;
    return is_inner ? inner_before : product(inner) + all_before - inner_before;
}

/// Makes the nodes and cells in and around one region.
class PatchMaker {
public:
    PatchMaker(const Grid& grid, const Box& region)
        : grid_(grid),
          x_(ruler_along(grid, 0)),
          y_(ruler_along(grid, 1)),
          z_(ruler_along(grid, 2)),
          across_(x_, region.low.x, region.high.x),
          up_(y_, region.low.y, region.high.y),
          deep_(z_, region.low.z, region.high.z),
          inner_(inner_boxes(grid)),
          pattern_(cells_of_a_box(grid.dimension())),
          patch_{.dimension = grid.dimension(),
                 .total_nodes = x_.lines() * y_.lines() * z_.lines(),
                 .total_cells = std::ssize(pattern_) * product(grid.cells)} {}

    Patch make() && {
        const std::size_t nodes = std::size_t{1} * across_.lines * up_.lines * deep_.lines;
        reserve_in_huge_pages(patch_.points, nodes);
        reserve_in_huge_pages(patch_.node_ids, nodes);
        reserve_in_huge_pages(patch_.cell_ids, nodes * pattern_.size());
        reserve_in_huge_pages(patch_.corners, nodes * pattern_.size() * (patch_.dimension + 1));
        for (int layer = 0; layer < deep_.lines; ++layer) {
            for (int row = 0; row < up_.lines; ++row) {
                add_row_of_nodes(up_.on_ruler(row), deep_.on_ruler(layer));
            }
        }
        for (int layer = 0; layer < deep_.gaps; ++layer) {
            for (int row = 0; row < up_.gaps; ++row) {
                add_row_of_cells(row, layer);
            }
        }
        return std::move(patch_);
    }

private:
    void add_row_of_nodes(std::int64_t row, std::int64_t layer) {
        const double y = y_.position(row);
        const double z = z_.position(layer);
        const std::int64_t first_id = (layer * y_.lines() + row) * x_.lines();
        for (int column = 0; column < across_.lines; ++column) {
            patch_.points.push_back({x_.position(across_.on_ruler(column)), y, z});
            patch_.node_ids.push_back(first_id + across_.on_ruler(column));
        }
    }

    void add_row_of_cells(int row, int layer) {
        const auto start_of = [&](int line_up, int line_deep) {
            return (line_deep * up_.lines + line_up) * across_.lines;
        };
        const std::array starts{start_of(row, layer), start_of(up_.after(row), layer),
                                start_of(row, deep_.after(layer)),
                                start_of(up_.after(row), deep_.after(layer))};
        for (int column = 0; column < across_.gaps; ++column) {
            const std::array columns{column, across_.after(column)};
            const Counts box{across_.on_ruler(column), up_.on_ruler(row), deep_.on_ruler(layer)};
            std::int64_t id = std::ssize(pattern_) * box_id(grid_.cells, inner_, box);
            for (const auto& cell : pattern_) {
                for (const unsigned corner : cell) {
                    patch_.corners.push_back(starts[corner / 2] + columns[corner % 2]);
                }
                patch_.cell_ids.push_back(id++);
            }
        }
    }

    Grid grid_;
    Ruler x_, y_, z_;
    Stretch across_, up_, deep_;
    Counts inner_;
    std::vector<std::vector<unsigned>> pattern_;
    Patch patch_;
};

}  // namespace

std::int64_t Grid::seam_cells() const {
    return std::ssize(cells_of_a_box(dimension())) * (product(cells) - product(inner_boxes(*this)));
}

Regions regions_for(const Grid& grid, const Communicator& ranks) {
    return {std::array{Box{grid.centre - grid.size / 2, grid.centre + grid.size / 2}}, ranks};
}

Patch patch_of(const Grid& grid, const Regions& regions) {
    return PatchMaker(grid, regions.own()).make();
}

}  // namespace morphogen
