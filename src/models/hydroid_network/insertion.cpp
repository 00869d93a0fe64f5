#include <algorithm>

#include "models/hydroid_network/generation.hpp"

namespace morphogen::hydroid_network {
namespace {

/// How far the inhibition by the nearest zooid goes on beyond a node; 0 if the node is free.
double inhibition_beyond(const Colony& colony, Generation& generation, Node from) {
    const double inhibited = generation.settings.insertion.inhibited_distance;
    const double nearest = generation.search.distance_to(
        colony.network, from, inhibited,
        [&](Node node, double) { return colony.marks[node].zooid != Zooid::none; });
    return nearest < inhibited - length_tolerance ? inhibited - nearest : 0;
}

/// Floods the free stolon round a node, until enough of it is found.
bool has_room_for_a_zooid(const Colony& colony, Generation& generation, Node start) {
    if (inhibition_beyond(colony, generation, start) > 0) {
        return false;
    }
    double missing = generation.settings.insertion.free_length - length_tolerance;
    std::vector<Node> free_nodes{start};
    for (int next = 0; next < std::ssize(free_nodes) && missing > 0; ++next) {
        colony.network.for_each_edge_at(free_nodes[next], [&](Edge, Node far_end, double length) {
            const auto known = std::ranges::find(free_nodes, far_end);
            if (known != free_nodes.end()) {
                const bool is_counted = known - free_nodes.begin() < next;  // from its other end
                missing -= is_counted ? 0 : length;
                return;
            }
            const double inhibited = inhibition_beyond(colony, generation, far_end);
            missing -= std::max(0.0, length - inhibited);
            if (inhibited == 0) {
                free_nodes.push_back(far_end);
            }
        });
    }
    return missing <= 0;
}

void add_zooid(Colony& colony, Generation& generation, Node at) {
    if (colony.marks[at].zooid != Zooid::none) {
        return;  // two tips reached this node together
    }
    const double to_red_point = generation.search.distance_to(
        colony.network, at, generation.settings.sexual.reach,
        [&](Node node, double) { return colony.marks[node].is_red_point; });
    const bool is_sexual = to_red_point < StolonSearch::out_of_reach;
    colony.marks[at].zooid = is_sexual ? Zooid::red : Zooid::black;
    if (!is_sexual) {
        ++colony.totals.hydranths;
        colony.wake_tips_near(at, generation.settings.growth.reach);
    }
}

}  // namespace

void insert_zooids(Colony& colony, Generation& generation, const std::vector<Node>& reached) {
    std::vector<Node> postponed;
    for (const Node node : reached) {
        if (!has_room_for_a_zooid(colony, generation, node)) {
            continue;
        }
        if (generation.settings.insertion.simultaneous) {
            postponed.push_back(node);
        } else {
            add_zooid(colony, generation, node);
        }
    }
    for (const Node node : postponed) {
        add_zooid(colony, generation, node);
    }
}

}  // namespace morphogen::hydroid_network
