#pragma once

#include <span>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen {

/// All points from `low` to `high` along each axis.
struct Box {
    Point low;
    Point high;

    int longest_axis() const { return largest_axis(high - low); }
};

/// The least box around all of the points, or some of them.
Box box_around(std::span<const Point> points);
Box box_around(std::span<const Point> points, std::span<const std::int32_t> chosen);
/// The least box around every rank's points. Collective.
Box box_of_all_ranks(std::span<const Point> points, const Communicator& ranks);

/// A box around a cell that also holds all its refinements, which bulge on a curved shape.
Box reach_of(std::span<const Point> points, std::span<const std::int32_t> cell);

/// Space, cut into one box for each rank (recursive coordinate bisection). A node belongs to the
/// rank in whose box it lies, so ranks agree on its owner without asking, at every refinement.
/// Cuts are straight, and so never divide a row of a grid lengthwise.
class Regions {
public:
    /// Gives each rank the same share of `loads`, each of which is equal work spread evenly over a
    /// box. They are read on the root only. Collective.
    Regions(std::span<const Box> loads, const Communicator& ranks);

    const Communicator& ranks() const { return ranks_; }
    /// This rank's region. It may be endless, and does not include its high sides.
    const Box& own() const { return own_; }
    bool owns(const Point& point) const { return touches_own({point, point}); }
    bool touches_own(const Box& box) const {
        return std::all_of(axes.begin(), axes.end(), [&](auto axis) {
            return box.high.*axis >= own_.low.*axis && box.low.*axis < own_.high.*axis;
        });
    }

    int owner_of(const Point& point) const;
    /// Appends the ranks whose regions the box touches.
    void find_touched(const Box& box, std::vector<int>& touched) const;

    /// Separates a group of ranks from those after them.
    struct Cut {
        int axis = 0;
        double position = 0;
    };

private:
    void find_touched(const Box& box, int first, int end, std::vector<int>& touched) const;

    Communicator ranks_;
    std::vector<Cut> cuts_;  ///< each is listed under the first rank on its high side
    Box own_;
};

}  // namespace morphogen
