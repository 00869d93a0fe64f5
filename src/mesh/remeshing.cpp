#include "mesh/remeshing.hpp"

#include <set>

#include "mesh/sides.hpp"

namespace morphogen {
namespace {

class Splitter {
public:
    Splitter(CellList& surface, double tie_margin)
        : surface_(surface),
          tie_margin_(tie_margin),
          sides_(surface),
          midpoints_(surface.corners.size(), absent) {}

    std::vector<std::array<int, 2>> split(const EdgeTest& too_long) {
        const std::vector<int>& corners = surface_.corners;
        for (int side = 0; side < std::ssize(corners); ++side) {
            if (midpoints_[side] == absent && too_long(corners[side], corners[next_side(side)])) {
                halve(side);
            }
        }
        cut_triangles(surface_, midpoints_, tie_margin_);
        return parents_;
    }

private:
    void halve(int first) {
        for (std::vector<int> waiting{first}; !waiting.empty();) {
            const int side = waiting.back();
            waiting.pop_back();
            if (midpoints_[side] != absent) {
                continue;
            }
            const int from = surface_.corners[side];
            const int to = surface_.corners[next_side(side)];
            for (const int sharing : {side, sides_.between(to, from)}) {
                if (sharing != absent) {
                    midpoints_[sharing] = static_cast<int>(surface_.points.size());
                    waiting.push_back(longest_side(surface_, sharing, tie_margin_));
                }
            }
            surface_.points.push_back(halfway(surface_.points[from], surface_.points[to]));
            parents_.push_back({from, to});
        }
    }

    CellList& surface_;
    double tie_margin_;
    Sides sides_;
    std::vector<int> midpoints_;  ///< for each side
    std::vector<std::array<int, 2>> parents_;
};

/// Changes each triangle at most once. Returns whether it changed any.
bool flip_once(CellList& surface, const EdgeTest& may_flip, double tie_margin,
               const FlipTest& accept) {
    const Sides sides(surface);
    const std::vector<int>& corners = surface.corners;
    std::vector<bool> changed(corners.size() / 3);
    std::set<std::pair<int, int>> new_edges;
    for (int side = 0; side < std::ssize(corners); ++side) {
        const int a = corners[side];
        const int b = corners[next_side(side)];
        if (changed[side / 3] || !may_flip(a, b)) {
            continue;
        }
        const int twin = twin_worth_flipping(surface, sides, side, tie_margin);
        if (twin == absent || changed[twin / 3]) {
            continue;
        }
        const int c = corners[previous_side(side)];
        const int d = corners[previous_side(twin)];
        // A second edge between the same nodes would make the surface no manifold.
        if (!sides.join(c, d) && !new_edges.contains(std::minmax(c, d)) &&
            (!accept || accept({a, b, c, d}))) {
            new_edges.insert(std::minmax(c, d));
            flip_sides(surface, side, twin);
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
    for (int sweep = 0;
         sweep < most_flip_sweeps && flip_once(surface, may_flip, tie_margin, accept); ++sweep) {
    }
}

}  // namespace morphogen
