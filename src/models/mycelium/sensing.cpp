#include "models/mycelium/sensing.hpp"

#include <optional>
#include <utility>

#include "models/mycelium/source_tree.hpp"

namespace morphogen::mycelium {
namespace {

constexpr auto position_of = [](const Probe& probe) -> const Vector3& { return probe.position; };

/// Spare lanes repeat the last probe.
TipGroup group_of(std::span<const Probe> probes) {
    TipGroup group;
    for (std::size_t lane = 0; lane < TipGroup::size; ++lane) {
        const Vector3& position = probes[std::min(lane, probes.size() - 1)].position;
        group.x[lane] = position.x;
        group.y[lane] = position.y;
        group.z[lane] = position.z;
    }
    return group;
}

}  // namespace

void sense(std::vector<Vector3> sources, std::vector<Probe> probes, const Senses& senses,
           const Communicator& ranks,
           const std::function<void(std::int32_t tip, const Surroundings&)>& report) {
    if (probes.empty()) {
        return;
    }
    const IndexRange mine = share_in_leaves(std::ssize(probes), TipGroup::size, ranks);
    std::optional<SourceTree> tree;
    if (senses.field == Senses::Field::tree || senses.enough_neighbours > 0) {
        // The direct sum needs the sources in their own order.
        tree.emplace(senses.field == Senses::Field::direct ? sources : std::exchange(sources, {}),
                     ranks);
        // Tips that lie close together can share one walk through the tree.
        put_in_kd_order(std::span(probes), {0, std::ssize(probes)}, TipGroup::size, mine,
                        position_of);
    }
    for (std::int64_t first = mine.begin; first < mine.end; first += TipGroup::size) {
        const auto members =
            part_of(std::span(probes), {first, std::min(first + TipGroup::size, mine.end)});
        const Bounds within = bounds_of(members, position_of);
        TipGroup group = group_of(members);
        if (senses.field == Senses::Field::direct) {
            add_field(sources, group);
        }
        if (tree && senses.field == Senses::Field::tree) {
            tree->add_field(within, senses.opening_angle, group);
        }
        if (tree && senses.enough_neighbours > 0) {
            tree->add_neighbours(within, senses.neighbour_radius,
                                 static_cast<double>(senses.enough_neighbours), group);
        }
        for (std::size_t lane = 0; lane < members.size(); ++lane) {
            const auto neighbours = static_cast<std::int64_t>(group.neighbours[lane]);
            report(members[lane].tip,
                   {std::min(neighbours, senses.enough_neighbours),
                    group.field[lane],
                    {group.push_x[lane], group.push_y[lane], group.push_z[lane]}});
        }
    }
}

}  // namespace morphogen::mycelium
