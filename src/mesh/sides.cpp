#include "mesh/sides.hpp"

#include <numeric>

namespace morphogen {
namespace {

/// Of the angle that faces a side.
double facing_cotangent(const CellList& surface, int side) {
    const Point& apex = surface.points[surface.corners[previous_side(side)]];
    const Point one = surface.points[surface.corners[side]] - apex;
    const Point other = surface.points[surface.corners[next_side(side)]] - apex;
    const Point normal = cross(one, other);
    return dot(one, other) / norm(normal);
}

/// Appends the triangle a, b, c, in two if `middle` halves its edge from a to b.
void add_halved(int a, int b, int c, int middle, std::vector<int>& corners) {
    if (middle == absent) {
        corners.insert(corners.end(), {a, b, c});
    } else {
        corners.insert(corners.end(), {a, middle, c, middle, b, c});
    }
}

}  // namespace

Sides::Sides(const CellList& surface)
    : starts_(surface.points.size() + 1), leaving_(surface.corners.size()) {
    for (const int node : surface.corners) {
        ++starts_[node + 1];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::vector<int> free = starts_;
    for (int side = 0; side < std::ssize(surface.corners); ++side) {
        leaving_[free[surface.corners[side]]++] = {surface.corners[next_side(side)], side};
    }
}

int longest_side(const CellList& surface, int any_side, double tie_margin) {
    const auto length = [&](int side) {
        return squared(surface.points[surface.corners[side]] -
                       surface.points[surface.corners[next_side(side)]]);
    };
    const int first = any_side - any_side % 3;
    int longest = first;
    for (const int side : {first + 1, first + 2}) {
        longest = (1 + tie_margin) * length(longest) < length(side) ? side : longest;
    }
    return longest;
}

void cut_triangles(CellList& surface, std::span<const int> midpoints, double tie_margin) {
    const std::vector<int>& before = surface.corners;
    std::vector<int> after;
    after.reserve(before.size() + 3 * (midpoints.size() - std::ranges::count(midpoints, absent)));
    for (int first = 0; first < std::ssize(before); first += 3) {
        const bool is_cut =
            std::max({midpoints[first], midpoints[first + 1], midpoints[first + 2]}) != absent;
        const int side = is_cut ? longest_side(surface, first, tie_margin) : first;
        const std::array sides{side, next_side(side), previous_side(side)};
        const auto [a, b, c] = std::array{before[sides[0]], before[sides[1]], before[sides[2]]};
        const auto [ab, bc, ca] =
            std::array{midpoints[sides[0]], midpoints[sides[1]], midpoints[sides[2]]};
        if (!is_cut) {
            after.insert(after.end(), {a, b, c});
        } else if (bc != absent && ca != absent) {
            after.insert(after.end(), {a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca});
        } else {
            add_halved(c, a, ab, ca, after);
            add_halved(b, c, ab, bc, after);
        }
    }
    surface.corners = std::move(after);
}

int twin_worth_flipping(const CellList& surface, const Sides& sides, int side, double tie_margin) {
    // Without a margin, the diagonal of a square would flip to and fro.
    constexpr double least_cotangent_sum = -0.04;
    const double cotangent = facing_cotangent(surface, side);
    if (cotangent >= -tie_margin) {
        return absent;
    }
    const int twin = sides.between(surface.corners[next_side(side)], surface.corners[side]);
    return twin == absent || cotangent + facing_cotangent(surface, twin) >= least_cotangent_sum
               ? absent
               : twin;
}

void flip_sides(CellList& surface, int side, int twin) {
    surface.corners[next_side(side)] = surface.corners[previous_side(twin)];
    surface.corners[next_side(twin)] = surface.corners[previous_side(side)];
}

}  // namespace morphogen
