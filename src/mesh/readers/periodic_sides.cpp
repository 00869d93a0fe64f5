#include "mesh/readers/periodic_sides.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

#include "core/error.hpp"
#include "mesh/readers/rims.hpp"

namespace morphogen {
namespace {

/// As a share of the period. It allows for positions that were written with few digits.
constexpr double tolerance = 1e-5;

void require_on_boundary(const std::vector<int>& boundary, const NodePairs& pairs) {
    if (pairs.empty()) {
        throw InputError("the file does not say which of their nodes belong together");
    }
    for (const auto [first, second] : pairs) {
        if (!std::ranges::binary_search(boundary, first) ||
            !std::ranges::binary_search(boundary, second)) {
            throw InputError("they are not all on its boundary");
        }
    }
}

/// The shifts that go along one axis give its period.
Point period_of(const CellList& mesh, const NodePairs& pairs) {
    Point period{};
    for (const auto [first, second] : pairs) {
        const Point shift = mesh.points[first] - mesh.points[second];
        for (int axis = 0; axis < mesh.dimension; ++axis) {
            Point aside = shift;
            aside[axis] = 0;
            if (norm(aside) <= tolerance * norm(shift)) {
                period[axis] = std::max(period[axis], std::abs(shift[axis]));
            }
        }
    }
    return period;
}

/// The same step, but the shortest way round.
Point wrapped(Point step, const Point& period) {
    for (const auto axis : axes) {
        step.*axis -= period.*axis > 0 ? period.*axis * std::round(step.*axis / period.*axis) : 0;
    }
    return step;
}

void require_whole_periods(const CellList& mesh, const NodePairs& pairs, const Point& period) {
    for (const auto [first, second] : pairs) {
        const Point shift = mesh.points[first] - mesh.points[second];
        if (norm(wrapped(shift, period)) >= tolerance * norm(shift)) {
            constexpr std::array allowed{"x", "x or y", "x, y or z"};
            throw InputError(fmt::format("they are not all copies shifted by one period along {}",
                                         allowed.at(mesh.dimension - 1)));
        }
    }
}

/// A cell's edges are taken the shortest way round, which must be the true one.
void require_small_cells(const CellList& mesh, const Point& period) {
    const std::size_t corners = mesh.dimension + 1;
    for (std::size_t at = 0; at < mesh.corners.size(); ++at) {
        for (std::size_t other = at - at % corners; other < at; ++other) {
            const Point edge = mesh.points[mesh.corners[at]] - mesh.points[mesh.corners[other]];
            const Point longer = (1 + 10 * tolerance) * edge;
            if (wrapped(longer, period) != longer) {
                throw InputError("a cell reaches across half the period; make the mesh finer");
            }
        }
    }
}

/// For each node, the lowest of those that it is joined to. A corner has several.
std::vector<int> kept_nodes(const CellList& mesh, const NodePairs& pairs) {
    std::vector<int> kept(mesh.points.size());
    std::iota(kept.begin(), kept.end(), 0);
    const auto lowest = [&](int node) {
        while (kept[node] != node) {
            node = kept[node];
        }
        return node;
    };
    const auto height = [&](int node) { return dot(mesh.points[node], {1, 1, 1}); };
    for (const auto [first, second] : pairs) {
        const int one = lowest(first);
        const int other = lowest(second);
        const bool is_lower = height(one) < height(other);
        kept[is_lower ? other : one] = is_lower ? one : other;
    }
    for (int& node : kept) {
        node = lowest(node);
    }
    return kept;
}

/// In format 2.2, Gmsh leaves out the pairs of whatever is in no physical group. That shows in
/// nodes that are a period apart and yet not joined.
void require_whole_seams(const CellList& mesh, const std::vector<int>& boundary,
                         const std::vector<int>& kept, const Point& period) {
    const double steps = std::round(1 / tolerance);
    std::map<Point, int> node_at;
    for (const int node : boundary) {
        Point place;
        for (const auto axis : axes) {
            const double length = period.*axis > 0 ? period.*axis : norm(period);
            place.*axis = std::round(mesh.points[node].*axis / length * steps);
            place.*axis -= period.*axis > 0 ? steps * std::floor(place.*axis / steps) : 0;
        }
        const int other = node_at.try_emplace(place, node).first->second;
        const Point shift = mesh.points[node] - mesh.points[other];
        if (kept[node] != kept[other] && wrapped(shift, period) != shift) {
            throw InputError("the file pairs only some of their nodes; save it in format 4.1");
        }
    }
}

}  // namespace

JoinedMesh join_sides(const CellList& open, const NodePairs& pairs) {
    const std::vector<int> boundary = boundary_nodes(open);
    require_on_boundary(boundary, pairs);
    const Point period = period_of(open, pairs);
    require_whole_periods(open, pairs, period);
    require_small_cells(open, period);
    const std::vector<int> kept = kept_nodes(open, pairs);
    require_whole_seams(open, boundary, kept, period);

    JoinedMesh joined{.mesh = {open.dimension, {}, {}}, .period = period};
    joined.new_numbers.resize(kept.size());
    const auto is_kept = [&](int node) { return kept[node] == node; };
    for (int node = 0; node < std::ssize(kept); ++node) {
        if (is_kept(node)) {
            joined.new_numbers[node] = static_cast<int>(joined.mesh.points.size());
            joined.mesh.points.push_back(open.points[node]);
        }
    }
    for (int node = 0; node < std::ssize(kept); ++node) {
        joined.new_numbers[node] = joined.new_numbers[kept[node]];
    }

    std::vector<int> seam;
    for (std::size_t first = 0; first < open.corners.size(); first += open.dimension + 1) {
        const auto cell = std::span(open.corners).subspan(first, open.dimension + 1);
        std::vector<int>& cells = std::ranges::all_of(cell, is_kept) ? joined.mesh.corners : seam;
        for (const int node : cell) {
            cells.push_back(joined.new_numbers[node]);
        }
    }
    joined.seam_cells = std::ssize(seam) / (open.dimension + 1);
    joined.mesh.corners.insert(joined.mesh.corners.end(), seam.begin(), seam.end());
    return joined;
}

}  // namespace morphogen
