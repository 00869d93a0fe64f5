#include "mesh/flipping.hpp"

#include <set>

#include "mesh/sides.hpp"

namespace morphogen {
namespace {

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

void flip_edges(CellList& surface, const EdgeTest& may_flip, double tie_margin,
                const FlipTest& accept) {
    for (int sweep = 0;
         sweep < most_flip_sweeps && flip_once(surface, may_flip, tie_margin, accept); ++sweep) {
    }
}

}  // namespace morphogen
