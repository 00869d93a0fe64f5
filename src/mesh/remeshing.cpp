#include "mesh/remeshing.hpp"

#include <numeric>
#include <set>

namespace morphogen {
namespace {

// A side is an edge as one triangle sees it. Side 3t + k runs from that triangle's corner k to the
// next one.
constexpr int none = -1;

int next_side(int side) {
    return side % 3 == 2 ? side - 2 : side + 1;
}

int previous_side(int side) {
    return next_side(next_side(side));
}

/// The sides that start at each node, as they were when this was made.
class Sides {
public:
    explicit Sides(const CellList& surface)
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

    int between(int from, int to) const {
        for (int at = starts_[from]; at < starts_[from + 1]; ++at) {
            if (leaving_[at].to == to) {
                return leaving_[at].side;
            }
        }
        return none;
    }

private:
    struct Leaving {
        int to;
        int side;
    };

    std::vector<int> starts_;
    std::vector<Leaving> leaving_;
};

class Splitter {
public:
    Splitter(CellList& surface, double tie_margin)
        : surface_(surface),
          tie_margin_(tie_margin),
          corners_(surface.corners),
          sides_(surface),
          midpoints_(corners_.size(), none) {}

    std::vector<std::array<int, 2>> split(const EdgeTest& too_long) {
        const auto side_count = static_cast<int>(corners_.size());
        for (int side = 0; side < side_count; ++side) {
            if (midpoints_[side] == none && too_long(corners_[side], corners_[next_side(side)])) {
                halve(side);
            }
        }
        surface_.corners.clear();
        for (int first = 0; first < side_count; first += 3) {
            cut_triangle(first);
        }
        return parents_;
    }

private:
    int longest_side(int any_side) const {
        const auto length = [&](int side) {
            const Point edge =
                surface_.points[corners_[side]] - surface_.points[corners_[next_side(side)]];
            return squared(edge);
        };
        const int first = any_side - any_side % 3;
        int longest = first;
        for (const int side : {first + 1, first + 2}) {
            longest = (1 + tie_margin_) * length(longest) < length(side) ? side : longest;
        }
        return longest;
    }

    void halve(int first) {
        for (std::vector<int> waiting{first}; !waiting.empty();) {
            const int side = waiting.back();
            waiting.pop_back();
            if (midpoints_[side] != none) {
                continue;
            }
            const int from = corners_[side];
            const int to = corners_[next_side(side)];
            for (const int sharing : {side, sides_.between(to, from)}) {
                if (sharing != none) {
                    midpoints_[sharing] = static_cast<int>(surface_.points.size());
                    waiting.push_back(longest_side(sharing));
                }
            }
            surface_.points.push_back(halfway(surface_.points[from], surface_.points[to]));
            parents_.push_back({from, to});
        }
    }

    void add(int a, int b, int c) { surface_.corners.insert(surface_.corners.end(), {a, b, c}); }

    /// The triangle a, b, c, in two if `middle` halves its edge from a to b.
    void add_halved(int a, int b, int c, int middle) {
        if (middle == none) {
            add(a, b, c);
        } else {
            add(a, middle, c);
            add(middle, b, c);
        }
    }

    void cut_triangle(int first) {
        const bool is_cut =
            std::max({midpoints_[first], midpoints_[first + 1], midpoints_[first + 2]}) != none;
        const int side = is_cut ? longest_side(first) : first;
        const std::array sides{side, next_side(side), previous_side(side)};
        const auto [a, b, c] =
            std::array{corners_[sides[0]], corners_[sides[1]], corners_[sides[2]]};
        const auto [ab, bc, ca] =
            std::array{midpoints_[sides[0]], midpoints_[sides[1]], midpoints_[sides[2]]};
        if (!is_cut) {
            add(a, b, c);
        } else if (bc != none && ca != none) {
            add(a, ab, ca);
            add(ab, b, bc);
            add(ca, bc, c);
            add(ab, bc, ca);
        } else {
            add_halved(c, a, ab, ca);
            add_halved(b, c, ab, bc);
        }
    }

    CellList& surface_;
    double tie_margin_;
    std::vector<int> corners_;  ///< as they were
    Sides sides_;
    std::vector<int> midpoints_;  ///< for each side
    std::vector<std::array<int, 2>> parents_;
};

/// Of the angle that faces a side.
double facing_cotangent(const CellList& surface, int side) {
    const Point& apex = surface.points[surface.corners[previous_side(side)]];
    const Point one = surface.points[surface.corners[side]] - apex;
    const Point other = surface.points[surface.corners[next_side(side)]] - apex;
    const Point normal = cross(one, other);
    return dot(one, other) / norm(normal);
}

/// Changes each triangle at most once. Returns whether it changed any.
bool flip_once(CellList& surface, const EdgeTest& may_flip, double tie_margin,
               const FlipTest& accept) {
    // Without a margin, the diagonal of a square would flip to and fro.
    constexpr double least_cotangent_sum = -0.04;
    const Sides sides(surface);
    std::vector<int>& corners = surface.corners;
    std::vector<bool> changed(corners.size() / 3);
    std::set<std::pair<int, int>> new_edges;
    for (int side = 0; side < std::ssize(corners); ++side) {
        const int a = corners[side];
        const int b = corners[next_side(side)];
        if (changed[side / 3] || !may_flip(a, b) ||
            facing_cotangent(surface, side) >= -tie_margin) {
            continue;
        }
        const int twin = sides.between(b, a);
        if (twin == none || changed[twin / 3] ||
            facing_cotangent(surface, side) + facing_cotangent(surface, twin) >=
                least_cotangent_sum) {
            continue;
        }
        const int c = corners[previous_side(side)];
        const int d = corners[previous_side(twin)];
        // A second edge between the same nodes would make the surface no manifold.
        if (sides.between(c, d) == none && sides.between(d, c) == none &&
            !new_edges.contains(std::minmax(c, d)) && (!accept || accept({a, b, c, d}))) {
            new_edges.insert(std::minmax(c, d));
            corners[next_side(side)] = d;
            corners[next_side(twin)] = c;
            changed[side / 3] = changed[twin / 3] = true;
        }
    }
    return !new_edges.empty();
}

}  // namespace

std::vector<std::array<int, 2>> split_edges(CellList& surface, const EdgeTest& too_long,
                                            double tie_margin) {
    return Splitter(surface, tie_margin).split(too_long);
}

void flip_edges(CellList& surface, const EdgeTest& may_flip, double tie_margin,
                const FlipTest& accept) {
    constexpr int most_sweeps = 5;
    for (int sweep = 0; sweep < most_sweeps && flip_once(surface, may_flip, tie_margin, accept);
         ++sweep) {
    }
}

}  // namespace morphogen
