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

void Sensor::sense_crowding(const Bounds& within, const Senses& senses, TipGroup& group,
                            GroupSurroundings& found) {
    if (senses.field == Senses::Field::direct) {
        add_field(sources_as_given_, group);
    } else if (senses.field == Senses::Field::tree) {
        tree_.add_field(within, senses.opening_angle, group);
    }
    if (senses.enough_neighbours > 0) {
        tree_.add_neighbours(within, senses.neighbour_radius,
                             static_cast<double>(senses.enough_neighbours), group);
    }
    for (int lane = 0; lane < TipGroup::size; ++lane) {
        const auto neighbours = static_cast<std::int64_t>(group.neighbours[lane]);
        found[lane].neighbours = std::min(neighbours, senses.enough_neighbours);
        found[lane].field = group.field[lane];
        found[lane].push = {group.push_x[lane], group.push_y[lane], group.push_z[lane]};
    }
}

void Sensor::sense_long_range(const Bounds& within, const Senses& senses, const TipGroup& group,
                              GroupSurroundings& found) {
    VectorSums sums;
    if (senses.long_range == Senses::Field::direct) {
        add_long_range(sources_as_given_, group, sums);
    } else {
        tree_.add_long_range(within, senses.opening_angle, group, sums);
    }
    for (int lane = 0; lane < TipGroup::size; ++lane) {
        found[lane].from_colony = sums.of(lane);
    }
}

void Sensor::sense_alignment(const Bounds& within, double radius, const TipGroup& group,
                             GroupSurroundings& found) {
    Alignment sums;
    tree_.add_alignment(within, radius, group, sums);
    for (int lane = 0; lane < TipGroup::size; ++lane) {
        found[lane].headings = sums.headings.of(lane);
        found[lane].from_axes = sums.from_axes.of(lane);
    }
}

void Sensor::sense(const Senses& senses,
                   const std::function<void(std::int64_t place, const Surroundings&)>& report) {
    if (probes.empty()) {
        return;
    }
    const IndexRange mine = probe_shares().mine();
    if (senses.uses(Senses::Field::direct)) {
        sources_as_given_ = sources;
    }
    const bool uses_tree = senses.uses(Senses::Field::tree) || senses.enough_neighbours > 0 ||
                           senses.alignment_radius > 0;
    if (uses_tree) {
        tree_.build(sources, headings, ranks_);
        // Tips that lie close together can share one walk through the tree.
        put_in_kd_order(std::span(probes), {0, std::ssize(probes)}, TipGroup::size, mine,
                        position_of);
    }
    GroupSurroundings found;
    for (std::int64_t first = mine.begin; first < mine.end; first += TipGroup::size) {
        const auto members =
            part_of(std::span(probes), {first, std::min(first + TipGroup::size, mine.end)});
        const Bounds within = uses_tree ? bounds_of(members, position_of) : Bounds{};
        TipGroup group = group_of(members);
        sense_crowding(within, senses, group, found);
        if (senses.long_range != Senses::Field::none) {
            sense_long_range(within, senses, group, found);
        }
        if (senses.alignment_radius > 0) {
            sense_alignment(within, senses.alignment_radius, group, found);
        }
        for (int lane = 0; lane < std::ssize(members); ++lane) {
            report(first + lane, found[lane]);
        }
    }
}

}  // namespace morphogen::mycelium
