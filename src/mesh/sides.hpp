#pragma once

#include <span>
#include <vector>

#include "mesh/mesh.hpp"

// What remeshing a whole surface and a divided one have in common. A side is an edge as one
// triangle sees it. Side 3t + k runs from that triangle's corner k to the next one.

namespace morphogen {

/// In place of a side or a node that does not exist.
constexpr int absent = -1;

/// A sweep of flips changes each triangle at most once, and a remeshing has at most so many.
constexpr int most_flip_sweeps = 5;

inline int next_side(int side) {
    return side % 3 == 2 ? side - 2 : side + 1;
}

inline int previous_side(int side) {
    return next_side(next_side(side));
}

/// The sides that start at each node, as they were when this was made.
class Sides {
public:
    explicit Sides(const CellList& surface);

    int between(int from, int to) const {
        for (int at = starts_[from]; at < starts_[from + 1]; ++at) {
            if (leaving_[at].to == to) {
                return leaving_[at].side;
            }
        }
        return absent;
    }
    bool join(int one, int other) const {
        return between(one, other) != absent || between(other, one) != absent;
    }

private:
    struct Leaving {
        int to;
        int side;
    };

    std::vector<int> starts_;
    std::vector<Leaving> leaving_;
};

/// Of the triangle that has `any_side`. The first wins among squared lengths that differ by less
/// than the share `tie_margin`.
int longest_side(const CellList& surface, int any_side, double tie_margin);

/// Replaces each triangle, in its place in the list, by one more than it has halved sides.
/// `midpoints` has a node or `absent` for each side. A triangle that is cut must have one on its
/// longest side.
void cut_triangles(CellList& surface, std::span<const int> midpoints, double tie_margin);

/// The other side of the same edge, if `side` faces an obtuse angle and the two facing angles add
/// up to clearly over 180 degrees. Otherwise `absent`.
int twin_worth_flipping(const CellList& surface, const Sides& sides, int side, double tie_margin);

/// Turns the edge of two sides into the other diagonal of their triangles.
void flip_sides(CellList& surface, int side, int twin);

}  // namespace morphogen
