#include "mesh/regions.hpp"

#include <limits>
#include <utility>

namespace morphogen {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();
constexpr Box no_box{{endless, endless, endless}, {-endless, -endless, -endless}};

/// A refinement stays within this share of a cell's size of the cell. The faces of an icosahedron,
/// the most that we curve, need a little less.
constexpr double greatest_bulge = 0.3;

void include(Box& box, const Point& point) {
    for (const auto axis : axes) {
        box.low.*axis = std::min(box.low.*axis, point.*axis);
        box.high.*axis = std::max(box.high.*axis, point.*axis);
    }
}

struct Load {
    Box box;
    double work = 1;

    double work_below(const Regions::Cut& cut) const {
        const double low = box.low[cut.axis];
        const double high = box.high[cut.axis];
        if (cut.position <= low) {
            return 0;
        }
        return cut.position >= high ? work : work * ((cut.position - low) / (high - low));
    }
};

/// The cut across a long axis that has the given share of the work below it.
Regions::Cut find_cut(const std::vector<Load>& loads, double share) {
    Box bounds = no_box;
    double total = 0;
    for (const Load& load : loads) {
        include(bounds, load.box.low);
        include(bounds, load.box.high);
        total += load.work;
    }
    if (loads.empty()) {
        return {};
    }
    // Nodes are numbered in rows along x. A cut through the rows makes each wait for another rank.
    Point extent = bounds.high - bounds.low;
    extent.x *= 0.45;
    Regions::Cut cut{.axis = largest_axis(extent)};
    double low = bounds.low[cut.axis];
    double high = bounds.high[cut.axis];
    for (int halving = 0; halving < 40; ++halving) {
        cut.position = (low + high) / 2;
        double below = 0;
        for (const Load& load : loads) {
            below += load.work_below(cut);
        }
        (below < share * total ? low : high) = cut.position;
    }
    return cut;
}

void cut_among(std::vector<Load> loads, int first, int end, std::vector<Regions::Cut>& cuts) {
    if (end - first < 2) {
        return;
    }
    const int middle = (first + end) / 2;
    const Regions::Cut cut = cuts[middle] = find_cut(loads, 1.0 * (middle - first) / (end - first));
    std::vector<Load> below;
    std::vector<Load> above;
    for (const Load& load : std::exchange(loads, {})) {
        const double part = load.work_below(cut);
        if (part > 0) {
            double& high = below.emplace_back(Load{load.box, part}).box.high[cut.axis];
            high = std::min(high, cut.position);
        }
        if (part < load.work) {
            double& low = above.emplace_back(Load{load.box, load.work - part}).box.low[cut.axis];
            low = std::max(low, cut.position);
        }
    }
    cut_among(std::move(below), first, middle, cuts);
    cut_among(std::move(above), middle, end, cuts);
}

}  // namespace

Box box_around(std::span<const Point> points) {
    Box box = no_box;
    for (const Point& point : points) {
        include(box, point);
    }
    return box;
}

Box box_around(std::span<const Point> points, std::span<const std::int32_t> chosen) {
    Box box = no_box;
    for (const int index : chosen) {
        include(box, points[index]);
    }
    return box;
}

Box box_of_all_ranks(std::span<const Point> points, const Communicator& ranks) {
    Box box = box_around(points);
    for (const auto axis : axes) {
        box.low.*axis = ranks.min(box.low.*axis);
        box.high.*axis = ranks.max(box.high.*axis);
    }
    return box;
}

Box reach_of(std::span<const Point> points, std::span<const std::int32_t> cell) {
    const Box box = box_around(points, cell);
    const Point size = box.high - box.low;
    const Point margin = greatest_bulge * std::max({size.x, size.y, size.z}) * Point{1, 1, 1};
    return {box.low - margin, box.high + margin};
}

Regions::Regions(std::span<const Box> loads, const Communicator& ranks)
    : ranks_(ranks), own_{no_box.high, no_box.low} {
    ranks.on_root([&] {
        std::vector<Load> all;
        all.reserve(loads.size());
        for (const Box& box : loads) {
            all.push_back({box});
        }
        cuts_.resize(ranks.size());
        cut_among(std::move(all), 0, ranks.size(), cuts_);
    });
    cuts_ = ranks.gather_to_all(cuts_);

    for (int first = 0, end = ranks.size(); end - first > 1;) {
        const int middle = (first + end) / 2;
        const auto [axis, position] = cuts_[middle];
        if (ranks.rank() < middle) {
            own_.high[axis] = std::min(own_.high[axis], position);
            end = middle;
        } else {
            own_.low[axis] = std::max(own_.low[axis], position);
            first = middle;
        }
    }
}

int Regions::owner_of(const Point& point) const {
    int first = 0;
    for (int end = ranks_.size(); end - first > 1;) {
        const int middle = (first + end) / 2;
        (point[cuts_[middle].axis] < cuts_[middle].position ? end : first) = middle;
    }
    return first;
}

void Regions::find_touched(const Box& box, std::vector<int>& touched) const {
    find_touched(box, 0, ranks_.size(), touched);
}

void Regions::find_touched(const Box& box, int first, int end, std::vector<int>& touched) const {
    if (end - first == 1) {
        touched.push_back(first);
        return;
    }
    const int middle = (first + end) / 2;
    const auto [axis, position] = cuts_[middle];
    if (box.low[axis] < position) {
        find_touched(box, first, middle, touched);
    }
    if (box.high[axis] >= position) {
        find_touched(box, middle, end, touched);
    }
}

}  // namespace morphogen
