#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/messages/deal.hpp"

namespace morphogen {

/// An unbranched stretch of a tree. It starts where its parent, an earlier link, ends.
struct Link {
    static constexpr std::int32_t no_parent = -1;

    std::int32_t parent = no_parent;
    double length = 0;
};

/// Strahler's orders: an end has order 1, and where the highest order arrives twice or more, the
/// next begins. A branch is a run of links of one order. As in Horton's scheme, its length takes in
/// the longest of the branches that formed it.
struct HortonOrders {
    /// Of this rank's. Links without length do not count: each has the order of what lies beyond
    /// it, or 0.
    std::vector<std::int32_t> of_link;
    /// For orders 1, 2, ...
    std::vector<double> branches;
    std::vector<double> mean_lengths;

    /// Each rank gives the links that are dealt to it. Collective.
    HortonOrders(std::span<const Link> links, const Deal& deal);

    /// Fitted over all orders; NaN if there is only one.
    double branching_ratio() const;
    double length_ratio() const;
};

}  // namespace morphogen
