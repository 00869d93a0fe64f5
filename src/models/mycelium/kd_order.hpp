#pragma once

// Orders points as the leaves of a k-d tree. Runs are halved by count, so the tree's shape follows
// from the number of points alone, and a rank can order its own share without the others.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>

#include "core/communicator.hpp"
#include "core/vector3.hpp"

namespace morphogen::mycelium {

/// A box round some points.
struct Bounds {
    Vector3 low;
    Vector3 high;

    void include(const Vector3& point) {
        low = {std::min(low.x, point.x), std::min(low.y, point.y), std::min(low.z, point.z)};
        high = {std::max(high.x, point.x), std::max(high.y, point.y), std::max(high.z, point.z)};
    }
    /// The squares of the least and greatest distances between points of the two boxes.
    double nearest_squared(const Bounds& other) const {
        const auto gap = [&](auto axis) {
            const double apart =
                std::max(low.*axis - other.high.*axis, other.low.*axis - high.*axis);
            return (apart + std::abs(apart)) / 2;  // max(apart, 0) without a branch
        };
        return squared({gap(&Vector3::x), gap(&Vector3::y), gap(&Vector3::z)});
    }
    double farthest_squared(const Bounds& other) const {
        const auto span = [&](auto axis) {
            return std::max(high.*axis - other.low.*axis, other.high.*axis - low.*axis);
        };
        return squared({span(&Vector3::x), span(&Vector3::y), span(&Vector3::z)});
    }
};

/// Of one item or more. `place` gives an item's position.
template <class Item, class Place = std::identity>
Bounds bounds_of(std::span<Item> items, Place place = {}) {
    Bounds bounds{place(items[0]), place(items[0])};
    for (const Item& item : items) {
        bounds.include(place(item));
    }
    return bounds;
}

template <class Item>
std::span<Item> part_of(std::span<Item> items, IndexRange run) {
    return items.subspan(run.begin, run.size());
}

inline std::int64_t leaves_for(std::int64_t count, int leaf_size) {
    return (count + leaf_size - 1) / leaf_size;
}

/// Where a run of several leaves is cut. Only the very last leaf can be short.
inline std::int64_t middle_of(IndexRange run, int leaf_size) {
    return run.begin + leaves_for(run.size(), leaf_size) / 2 * leaf_size;
}

/// As std::nth_element, but long runs are split without branches, which would be mispredicted half
/// of the time.
template <class Item, class Key>
void select(std::span<Item> items, std::size_t nth, const Key& key) {
    while (items.size() > 12) {
        const auto [low, high] =
            std::minmax({key(items[items.size() / 4]), key(items[items.size() * 3 / 4])});
        const double pivot = std::clamp(key(items[items.size() / 2]), low, high);
        std::size_t below = 0;
        for (Item& item : items) {
            const bool is_below = key(item) < pivot;
            std::swap(item, items[below]);
            below += is_below ? 1 : 0;
        }
        if (below == 0) {
            break;  // many equal keys
        }
        items = nth < below ? items.first(below) : items.subspan(below);
        nth -= nth < below ? 0 : below;
    }
    std::ranges::nth_element(items, items.begin() + nth, {}, key);
}

/// Cuts `run` across its longest side, again and again, until the items at `wanted` are in place.
template <class Item, class Place = std::identity>
void put_in_kd_order(std::span<Item> items, IndexRange run, int leaf_size, IndexRange wanted,
                     Place place = {}) {
    if (run.size() <= leaf_size || run.end <= wanted.begin || wanted.end <= run.begin) {
        return;
    }
    const Bounds bounds = bounds_of(part_of(items, run), place);
    const auto longest = axes[largest_axis(bounds.high - bounds.low)];
    const std::int64_t middle = middle_of(run, leaf_size);
    select(part_of(items, run), middle - run.begin,
           [&](const Item& item) { return place(item).*longest; });
    put_in_kd_order(items, {run.begin, middle}, leaf_size, wanted, place);
    put_in_kd_order(items, {middle, run.end}, leaf_size, wanted, place);
}

}  // namespace morphogen::mycelium
