#include "models/mycelium/sensing.hpp"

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

TipGroup Sensor::sense_group(std::span<const Probe> members, const Senses& senses) {
    const Bounds within = bounds_of(members, position_of);
    TipGroup group = group_of(members);
    if (senses.field == Senses::Field::direct) {
        add_field(sources_as_given_, group);
    } else if (senses.field == Senses::Field::tree) {
        tree_.add_field(within, senses.opening_angle, group);
    }
    if (senses.enough_neighbours > 0) {
        tree_.add_neighbours(within, senses.neighbour_radius,
                             static_cast<double>(senses.enough_neighbours), group);
    }
    return group;
}

void Sensor::sense(const Senses& senses,
                   const std::function<void(std::int64_t place, const Surroundings&)>& report) {
    if (probes.empty()) {
        return;
    }
    const IndexRange mine = probe_shares().mine();
    if (senses.field == Senses::Field::direct) {
        sources_as_given_ = sources;
    }
    if (senses.field == Senses::Field::tree || senses.enough_neighbours > 0) {
        tree_.build(sources, ranks_);
        // Tips that lie close together can share one walk through the tree.
        put_in_kd_order(std::span(probes), {0, std::ssize(probes)}, TipGroup::size, mine,
                        position_of);
    }
    for (std::int64_t first = mine.begin; first < mine.end; first += TipGroup::size) {
        const IndexRange members{first, std::min(first + TipGroup::size, mine.end)};
        const TipGroup group = sense_group(part_of(std::span(probes), members), senses);
        for (int lane = 0; lane < members.size(); ++lane) {
            const auto neighbours = static_cast<std::int64_t>(group.neighbours[lane]);
            report(first + lane, {std::min(neighbours, senses.enough_neighbours),
                                  group.field[lane],
                                  {group.push_x[lane], group.push_y[lane], group.push_z[lane]}});
        }
    }
}

}  // namespace morphogen::mycelium
