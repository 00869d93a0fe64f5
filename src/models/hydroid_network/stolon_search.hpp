#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include "models/hydroid_network/network.hpp"

namespace morphogen::hydroid_network {

/// Searches outwards from a node along the stolons, nearest nodes first (Dijkstra's method). It
/// keeps its memory from one search to the next, so each costs only as much as it visits.
class StolonSearch {
public:
    static constexpr double out_of_reach = std::numeric_limits<double>::infinity();

    /// Calls `is_goal(node, distance)` on the nodes within `reach` of `start`, itself included,
    /// until it returns true. Returns the distance of that node, or else `out_of_reach`.
    template <class IsGoal>
    double distance_to(const Network& network, Node start, double reach, IsGoal is_goal) {
        forget_last_search();
        distances_.resize(network.node_count(), out_of_reach);
        offer(start, 0);
        while (!frontier_.empty()) {
            std::ranges::pop_heap(frontier_, std::greater());
            const double distance = frontier_.back().first;
            const Node node = frontier_.back().second;
            frontier_.pop_back();
            if (distance > distances_[node]) {
                continue;  // a shorter way to it has been found since
            }
            if (is_goal(node, distance)) {
                return distance;
            }
            network.for_each_edge_at(node, [&](Edge, Node far_end, double length) {
                if (distance + length <= reach + length_tolerance) {
                    offer(far_end, distance + length);
                }
            });
        }
        return out_of_reach;
    }

private:
    void offer(Node node, double distance) {
        if (distance < distances_[node]) {
            distances_[node] = distance;
            seen_.push_back(node);
            frontier_.emplace_back(distance, node);
            std::ranges::push_heap(frontier_, std::greater());
        }
    }

    void forget_last_search() {
        for (const Node node : seen_) {
            distances_[node] = out_of_reach;
        }
        seen_.clear();
        frontier_.clear();
    }

    std::vector<double> distances_;
    std::vector<Node> seen_;
    std::vector<std::pair<double, Node>> frontier_;
};

}  // namespace morphogen::hydroid_network
