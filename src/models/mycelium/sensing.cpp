#include "models/mycelium/sensing.hpp"

#include <cstring>

#include "core/messages/deliver.hpp"

namespace morphogen::mycelium {
namespace {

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

/// Takes what was sensed to the ranks that keep the tips.
class Homeward {
public:
    Homeward(const Deal& deal, const Senses& senses, const Sensor::Report& report)
        : deal_(deal), report_(report), outgoing_(deal.ranks().size()) {
        const bool has_tropisms =
            senses.long_range != Senses::Field::none || senses.alignment_radius > 0;
        bytes_ = has_tropisms ? sizeof(Sensed)
                              : offsetof(Sensed, around) + offsetof(Surroundings, from_colony);
    }

    void add(const Sensed& sensed) {
        if (const int home = deal_.home_of(sensed.tip); home != deal_.ranks().rank()) {
            const auto bytes = std::as_bytes(std::span(&sensed, 1)).first(bytes_);
            outgoing_[home].insert(outgoing_[home].end(), bytes.begin(), bytes.end());
            return;
        }
        batch_.push_back(sensed);
        if (batch_.size() == TipGroup::size) {
            report_(batch_);
            batch_.clear();
        }
    }

    /// Collective.
    void finish() {
        const std::vector<std::byte> arrived = deliver(std::move(outgoing_), deal_.ranks());
        Sensed sensed;
        for (std::size_t at = 0; at < arrived.size(); at += bytes_) {
            std::memcpy(static_cast<void*>(&sensed), &arrived[at], bytes_);
            add(sensed);
        }
        report_(batch_);
    }

private:
    const Deal& deal_;
    const Sensor::Report& report_;
    std::size_t bytes_;  ///< of each that travel; the rest is 0
    std::vector<std::vector<std::byte>> outgoing_;
    std::vector<Sensed> batch_;
};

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

void Sensor::sense_group(std::span<const Probe> members, const Senses& senses,
                         GroupSurroundings& found) {
    const Bounds within = senses.needs_tree() ? bounds_of(members, position_of_probe) : Bounds{};
    TipGroup group = group_of(members);
    sense_crowding(within, senses, group, found);
    if (senses.long_range != Senses::Field::none) {
        sense_long_range(within, senses, group, found);
    }
    if (senses.alignment_radius > 0) {
        sense_alignment(within, senses.alignment_radius, group, found);
    }
}

void Sensor::report_nothing(const Report& report) const {
    for (const Source& source : sources) {
        if (source.is_probe != 0) {
            report(std::array{Sensed{source.number, {}}});
        }
    }
}

void Sensor::sense(const Senses& senses, const Report& report) {
    const Communicator& ranks = deal_.ranks();
    const bool is_direct = senses.uses(Senses::Field::direct);
    if (!is_direct && !senses.needs_tree()) {
        report_nothing(report);
        return;
    }
    // The direct sum meets every source, so its one cell has them all.
    const Cells cells(sources, is_direct ? 0 : sample_spacing_, ranks);
    if (!cells.has_probes()) {
        return;
    }
    held_.collect(cells, sources, headings, senses.alignment_radius > 0, ranks);
    if (is_direct) {
        sources_as_given_ = held_.sources;
    }
    if (senses.needs_tree()) {
        held_.grow_trees();
        tree_.build(cells, held_, senses, ranks);
    }
    Homeward homeward(deal_, senses, report);
    GroupSurroundings found;
    for (const HeldCells::Cell& cell : held_.cells) {
        const IndexRange mine = cell.own_probes;
        for (std::int64_t first = mine.begin; first < mine.end; first += TipGroup::size) {
            const auto members = part_of(std::span(held_.probes),
                                         {first, std::min(first + TipGroup::size, mine.end)});
            sense_group(members, senses, found);
            for (std::size_t lane = 0; lane < members.size(); ++lane) {
                homeward.add({members[lane].tip, found[lane]});
            }
        }
    }
    homeward.finish();
}

}  // namespace morphogen::mycelium
