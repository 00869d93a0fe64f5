#pragma once

#include "mesh/flipping.hpp"
#include "mesh/sides.hpp"

namespace morphogen {

/// Splits a surface that one rank holds whole, as the reference for a divided one.
class PlainSplitter {
public:
    explicit PlainSplitter(CellList& surface)
        : surface_(surface), sides_(surface), midpoints_(surface.corners.size(), absent) {}

    std::vector<std::array<int, 2>> split(const EdgeTest& too_long) {
        const std::vector<int>& corners = surface_.corners;
        for (int side = 0; side < std::ssize(corners); ++side) {
            if (midpoints_[side] == absent && too_long(corners[side], corners[next_side(side)])) {
                halve(side);
            }
        }
        cut_triangles(surface_, midpoints_, 0);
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
                    waiting.push_back(longest_side(surface_, sharing, 0));
                }
            }
            surface_.points.push_back(halfway(surface_.points[from], surface_.points[to]));
            parents_.push_back({from, to});
        }
    }

    CellList& surface_;
    Sides sides_;
    std::vector<int> midpoints_;  ///< for each side
    std::vector<std::array<int, 2>> parents_;
};

}  // namespace morphogen
