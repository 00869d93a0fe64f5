#include "mesh/transfer.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "mesh/cell_locator.hpp"

namespace morphogen {
namespace {

/// As a share of the domain's extent.
constexpr double rounding = 1e-10;

double diagonal_of(const Box& box) {
    return norm(box.high - box.low);
}

double longest_side_of(const Box& box) {
    const Point size = box.high - box.low;
    return std::max({size.x, size.y, size.z});
}

/// How far the sides of one box are from those of another that is scaled.
double misfit(const Box& first, const Box& second, double scale) {
    double worst = 0;
    for (const auto axis : axes) {
        worst = std::max({worst, std::abs(first.low.*axis - scale * second.low.*axis),
                          std::abs(first.high.*axis - scale * second.high.*axis)});
    }
    return worst;
}

/// Widens a box of nodes to a full period. A grid has half of its seam on each side of the origin,
/// and a mesh file all of it on the high side.
void add_seam(Box& box, int axis, double seam) {
    const bool is_centred =
        std::abs(box.low[axis] + box.high[axis]) < rounding * (box.high[axis] - box.low[axis]);
    box.low[axis] -= is_centred ? seam / 2 : 0;
    box.high[axis] += is_centred ? seam / 2 : seam;
}

/// Finds the nodes of a new mesh in an earlier one.
class Overlay {
public:
    Overlay(const CellList& earlier, const Mesh& mesh, std::span<const Point> points)
        : locator_(earlier), extent_(box_around(earlier.points)) {
        Box now = box_of_all_ranks(points, mesh.ranks);
        const Box unscaled =
            box_of_all_ranks(std::span(mesh.points).first(mesh.owned_nodes), mesh.ranks);
        period_ = diagonal_of(now) / diagonal_of(unscaled) * mesh.period;
        measure_cells();
        Box before = extent_;
        for (int axis = 0; axis < 3; ++axis) {
            if (period_[axis] > 0) {
                add_seam(now, axis, period_[axis] - (now.high - now.low)[axis]);
                // A frame does not say if it was periodic, but if it fills the period it was not.
                const double lack = period_[axis] - (before.high - before.low)[axis];
                add_seam(before, axis,
                         std::abs(lack) < rounding * period_[axis] ? 0 : seams_[axis]);
            }
        }
        scale_ = scale_between(before, now);
        period_ = scale_ * period_;
    }

    /// False if the point lies well outside.
    bool add_shares(const Point& point, std::vector<Transfer::Share>& shares) const {
        return add_shares(scale_ * point, 0, 1, shares);
    }

private:
    void measure_cells() {
        for (int cell = 0; cell < locator_.cell_count(); ++cell) {
            const Box box = locator_.box_of(cell);
            widest_cell_ = std::max(widest_cell_, longest_side_of(box));
            for (const auto axis : axes) {
                if (box.high.*axis == extent_.high.*axis) {
                    seams_.*axis = std::max(seams_.*axis, box.high.*axis - box.low.*axis);
                }
            }
        }
    }

    /// Two meshes of one curved shape have slightly different boxes, which is not growth.
    double scale_between(const Box& before, const Box& now) const {
        const double ratio = diagonal_of(before) / diagonal_of(now);
        const double slack = 0.51 * widest_cell_;
        if (misfit(before, now, ratio) < rounding * diagonal_of(before)) {
            return ratio;
        }
        return misfit(before, now, 1) > slack && misfit(before, now, ratio) <= slack ? ratio : 1;
    }

    /// A point in a periodic seam lies between two on the opposite sides, for each axis in turn.
    bool add_shares(Point point, int axis, double weight,
                    std::vector<Transfer::Share>& shares) const {
        if (axis == 3) {
            const Location found = locator_.nearest(point);
            for (int corner = 0; corner < 4; ++corner) {
                if (found.weights[corner] > 0) {
                    shares.push_back({found.nodes[corner], weight * found.weights[corner]});
                }
            }
            return found.distance <= diagonal_of(locator_.box_of(found.cell));
        }
        const double low = extent_.low[axis];
        const double high = extent_.high[axis];
        const double seam = period_[axis] - (high - low);
        const double depth = point[axis] - high + (point[axis] < low ? period_[axis] : 0);
        const bool has_seam =
            period_[axis] > 0 && seam > rounding * period_[axis] && seam < 2 * widest_cell_;
        if (!has_seam || depth <= 0 || depth >= seam) {
            return add_shares(point, axis + 1, weight, shares);
        }
        Point opposite = point;
        point[axis] = high;
        opposite[axis] = low;
        return add_shares(point, axis + 1, weight * (1 - depth / seam), shares) &&
               add_shares(opposite, axis + 1, weight * depth / seam, shares);
    }

    CellLocator locator_;
    Box extent_;  ///< of the earlier nodes
    double widest_cell_ = 0;
    Point seams_{};  ///< how wide they are if the earlier mesh was periodic
    Point period_{};
    double scale_ = 1;
};

}  // namespace

bool is_scaled_copy(std::span<const Point> first, std::span<const Point> second,
                    const Communicator& ranks) {
    const double extent = diagonal_of(box_of_all_ranks(first, ranks));
    const double scale = extent / diagonal_of(box_of_all_ranks(second, ranks));
    return ranks.all(std::ranges::equal(first, second, [&](const Point& one, const Point& other) {
        return norm(one - scale * other) < rounding * extent;
    }));
}

Transfer::Transfer(const CellList& earlier, const Mesh& mesh, std::span<const Point> points)
    : shares_(points.size()) {
    const Overlay overlay(earlier, mesh, points);
    std::int64_t outside = 0;
    for (std::size_t node = 0; node < points.size(); ++node) {
        outside += overlay.add_shares(points[node], shares_[node]) ? 0 : 1;
    }
    outside = mesh.ranks.sum(outside);
    if (outside > 0) {
        const auto [low, high] = box_around(earlier.points);
        throw InputError(fmt::format(
            "{} of this mesh's {} nodes lie outside the earlier domain, which reaches from ({:g}, "
            "{:g}, {:g}) to ({:g}, {:g}, {:g}); give this run the same shape",
            outside, mesh.total_nodes, low.x, low.y, low.z, high.x, high.y, high.z));
    }
}

std::vector<double> Transfer::of(std::span<const double> earlier_values) const {
    std::vector<double> values(shares_.size());
    for (std::size_t node = 0; node < shares_.size(); ++node) {
        for (const auto [earlier_node, weight] : shares_[node]) {
            values[node] += weight * earlier_values[earlier_node];
        }
    }
    return values;
}

}  // namespace morphogen
