#include "mesh/moving/patches.hpp"

#include <cmath>
#include <map>

#include "core/messages/deliver.hpp"
#include "mesh/divided/migration.hpp"

namespace morphogen {
namespace {

/// Cubes that are very far apart may have the same number, which does no harm.
std::int64_t cube_at(const Point& point, const PatchGrid& grid) {
    constexpr std::int64_t cubes_each_way = 1000003;
    std::int64_t cube = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const double place = std::floor(point[axis] / grid.side + grid.shift);
        const auto wrapped = static_cast<std::int64_t>(std::fmod(place, cubes_each_way));
        cube = cube * cubes_each_way + (wrapped + cubes_each_way) % cubes_each_way;
    }
    return cube;
}

struct Bid {
    std::int64_t cube = 0;
    int nodes = 0;
    int rank = 0;
};

/// Returns the winner for each cube that this rank has bid for.
std::map<std::int64_t, int> hold_auction(const std::map<std::int64_t, int>& nodes_in_cubes,
                                         const Communicator& ranks) {
    std::vector<std::vector<Bid>> leaving(ranks.size());
    for (const auto& [cube, nodes] : nodes_in_cubes) {
        leaving[cube % ranks.size()].push_back({cube, nodes, ranks.rank()});
    }
    const std::vector<Bid> bids = deliver(std::move(leaving), ranks);
    std::map<std::int64_t, Bid> highest;
    for (const Bid& bid : bids) {
        if (Bid& best = highest[bid.cube]; bid.nodes > best.nodes) {
            best = bid;
        }
    }
    std::vector<std::vector<Bid>> answers(ranks.size());
    for (const Bid& bid : bids) {
        answers[bid.rank].push_back(highest[bid.cube]);
    }
    std::map<std::int64_t, int> winners;
    for (const Bid& best : deliver(std::move(answers), ranks)) {
        winners[best.cube] = best.rank;
    }
    return winners;
}

}  // namespace

void gather_patches(DividedForm& form, const PatchGrid& grid) {
    if (form.ranks.size() == 1) {
        return;
    }
    const std::vector<Point>& points = form.held.shape.points;
    std::map<std::int64_t, int> nodes_in_cubes;
    for (int node = 0; node < form.node_count(); ++node) {
        if (form.owns_node(node)) {
            ++nodes_in_cubes[cube_at(points[node], grid)];
        }
    }
    const std::map<std::int64_t, int> winners = hold_auction(nodes_in_cubes, form.ranks);
    std::vector<int> new_owners(form.node_count());
    for (int node = 0; node < form.node_count(); ++node) {
        if (form.owns_node(node)) {
            new_owners[node] = winners.at(cube_at(points[node], grid));
        }
    }
    change_owners(form, std::move(new_owners));
}

Patches::Patches(const DividedForm& form, const PatchGrid& grid) : cubes_(form.node_count(), -1) {
    for (int node = 0; node < form.node_count(); ++node) {
        if (form.owns_node(node)) {
            cubes_[node] = cube_at(form.held.shape.points[node], grid);
        }
    }
}

bool Patches::surround(int node, const Connections& connections) const {
    return std::ranges::all_of(connections.cells_at(node), [&](int cell) {
        return std::ranges::all_of(corners_of(connections.shape(), cell),
                                   [&](int corner) { return join(node, corner); });
    });
}

}  // namespace morphogen
