#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "core/random.hpp"
#include "models/hydroid_network/network.hpp"

namespace morphogen::hydroid_network {

/// One side of a node, from which a branch may start once.
struct Slot {
    double due = 0;  ///< see BranchSlots
    Node node = 0;
    std::int32_t side = 0;  ///< 1 for left, -1 for right
    double heading = 0;     ///< of the tip that made the node

    auto operator<=>(const Slot&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Draws slots in proportion to their weights, without ever adding the weights up.
///
/// Each slot waits an exponential time whose rate is its weight, and the first one due is drawn.
/// Such a wait has no memory, so old and new slots compete on equal terms.
struct BranchSlots {
    std::vector<Slot> waiting;  ///< a heap, with the first one due on top
    double clock = 0;

    void add_both_sides(Node node, double heading, double weight, Random& random) {
        for (const int side : {1, -1}) {
            const double wait = -std::log(1 - random.uniform()) / weight;
            waiting.push_back({clock + wait, node, side, heading});
            std::ranges::push_heap(waiting, std::greater());
        }
    }

    /// There must be one left.
    Slot draw() {
        std::ranges::pop_heap(waiting, std::greater());
        const Slot slot = waiting.back();
        waiting.pop_back();
        clock = slot.due;
        return slot;
    }
};

}  // namespace morphogen::hydroid_network
