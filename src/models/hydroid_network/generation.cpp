#include "models/hydroid_network/generation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <optional>
#include <utility>

#include "core/error.hpp"
#include "models/hydroid_network/contact.hpp"

namespace morphogen::hydroid_network {
namespace {

/// A tip that has `count` equal moves still to make in this generation.
struct Moves {
    Tip tip;
    std::int64_t count = 0;
    double length = 0;  ///< of each
};

struct Arrival {
    std::optional<Node> node;
    bool tip_lives = false;
};

std::vector<Moves> moves_in_random_order(const GrowthPlan& plan, Random& random) {
    std::vector<Moves> all;
    all.reserve(plan.tips.size());
    for (std::size_t index = 0; index < plan.tips.size(); ++index) {
        const double length = plan.lengths[index];
        const double count = std::ceil((length - length_tolerance) / longest_move);
        all.push_back(
            {plan.tips[index], static_cast<std::int64_t>(count), length / std::max(count, 1.0)});
        std::swap(all.back(), all[random.below(all.size())]);
    }
    return all;
}

void require_room_for(const std::vector<Moves>& all, const Colony& colony,
                      const Generation& generation, std::int64_t max_edges) {
    std::int64_t edges = colony.network.edge_count();
    for (const Moves& moves : all) {
        edges += moves.count > 0 ? moves.count + 1 : 0;  // the last may split an edge
    }
    if (edges > max_edges) {
        throw RunError(fmt::format(
            "generation {} could take the colony from {} to {} edges, past max_edges ({}{})",
            generation.number, colony.network.edge_count(), edges, max_edges,
            generation.settings.max_edges ? "" : ", set from this machine's memory"));
    }
}

Arrival move_tip(Colony& colony, Generation& generation, Tip& tip, double length) {
    using With = Contact::With;
    Network& network = colony.network;
    tip.heading +=
        generation.settings.growth.wander * std::sqrt(length) * generation.random.normal();
    const Contact contact = first_contact(network, tip.node, tip.heading, length);
    if (contact.with == With::no_room) {
        return {};
    }
    if (contact.with == With::node && network.are_linked(tip.node, contact.number)) {
        return {contact.number};
    }
    const Node reached = contact.with == With::node
                             ? contact.number
                             : colony.add_node(contact.position, {.born = generation.number});
    if (contact.with == With::edge) {
        network.split(contact.number, reached);
    }
    network.link(tip.node, reached);
    if (contact.with != With::nothing) {
        ++colony.totals.fusions;
        colony.wake_tips_near(reached, generation.settings.growth.reach);
        return {reached};
    }
    tip.node = reached;
    colony.totals.extension += length;
    colony.slots.add_both_sides(reached, tip.heading, length, generation.random);
    return {reached, true};
}

/// Tips take turns, a move at a time, and zooids are inserted after each round.
void move_and_insert(Colony& colony, Generation& generation, std::vector<Moves> round) {
    colony.tips.clear();
    while (!round.empty()) {
        std::vector<Moves> next_round;
        std::vector<Node> reached;
        for (Moves& moves : round) {
            if (moves.count == 0) {
                colony.tips.push_back(moves.tip);
                continue;
            }
            const Arrival arrival = move_tip(colony, generation, moves.tip, moves.length);
            if (arrival.node) {
                reached.push_back(*arrival.node);
            }
            if (arrival.tip_lives) {
                next_round.push_back({moves.tip, moves.count - 1, moves.length});
            } else {
                ++colony.totals.dead_tips;
            }
        }
        insert_zooids(colony, generation, reached);
        round = std::move(next_round);
    }
}

/// Since the start, so that a remainder counts towards the next generation's branches.
std::int64_t branches_earned(const Totals& totals, const Settings::Branching& branching) {
    const double by_growth = (totals.extension + length_tolerance) / branching.length_per_branch;
    return static_cast<std::int64_t>(by_growth) + (branching.replace_fused ? totals.dead_tips : 0);
}

bool follows_an_edge(const Network& network, const Tip& tip) {
    const Vector3 direction = direction_of(tip.heading);
    bool follows = false;
    network.for_each_edge_at(tip.node, [&](Edge, Node far_end, double length) {
        const Vector3 along = (network.position(far_end) - network.position(tip.node)) / length;
        follows = follows || norm(along - direction) < length_tolerance;
    });
    return follows;
}

void start_branches(Colony& colony, Generation& generation, std::int64_t wanted) {
    const Settings::Branching& branching = generation.settings.branching;
    while (wanted > 0 && !colony.slots.waiting.empty()) {
        const Slot slot = colony.slots.draw();
        const double angle = branching.angle + branching.angle_sd * generation.random.normal();
        const Tip branch{slot.node, slot.heading + slot.side * angle};
        if (!follows_an_edge(colony.network, branch)) {
            colony.tips.push_back(branch);
            --wanted;
        }
    }
}

}  // namespace

Colony founder(const Settings::Start& start) {
    Colony colony;
    const Node origin = colony.add_node({}, {.zooid = Zooid::black});
    colony.totals.hydranths = 1;
    const double between_tips = 2 * std::numbers::pi / static_cast<double>(start.tips);
    for (int tip = 0; tip < start.tips; ++tip) {
        colony.tips.push_back({origin, start.angle + tip * between_tips});
    }
    return colony;
}

void grow_one_generation(Colony& colony, Generation& generation, std::int64_t max_edges) {
    const Settings::Branching& branching = generation.settings.branching;
    const std::int64_t earned_before = branches_earned(colony.totals, branching);

    // In a fixed order, the random numbers do not depend on which tips were set aside.
    std::ranges::sort(colony.tips);
    const GrowthPlan plan = plan_growth(colony, generation);
    std::vector<Moves> moves = moves_in_random_order(plan, generation.random);
    require_room_for(moves, colony, generation, max_edges);
    for (const Node node : plan.crowded) {
        colony.marks[node].is_red_point = true;
    }
    for (const Tip& tip : plan.starved) {
        colony.starved_tips.add(colony.network.position(tip.node), tip);
    }
    move_and_insert(colony, generation, std::move(moves));
    start_branches(colony, generation, branches_earned(colony.totals, branching) - earned_before);
}

}  // namespace morphogen::hydroid_network
