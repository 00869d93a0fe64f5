#include "models/hydroid/colony.hpp"

#include <algorithm>

namespace morphogen::hydroid {
namespace {

/// A row of the checkpoint's table of sites. Old checkpoints hold it, so it must not change.
using Record = std::array<std::int32_t, 11>;
constexpr auto record_columns = static_cast<std::int64_t>(std::tuple_size_v<Record>);

Record record_of(LatticePoint point, const Site& site) {
    return {point.x,
            point.y,
            site.born,
            site.links,
            site.tips,
            site.branches,
            site.ended,
            site.heading,
            site.walls,
            static_cast<int>(site.zooid),
            site.crowded ? 1 : 0};
}

Site site_from(const std::int32_t* record) {
    const auto directions = [&](int column) { return static_cast<Directions>(record[column]); };
    return {record[2],      directions(3), directions(4), directions(5),
            directions(6),  directions(7), directions(8), static_cast<Zooid>(record[9]),
            record[10] != 0};
}

}  // namespace

Colony::Colony(const Communicator& ranks) : ranks_(ranks), tiles_(ranks) {
    if (tiles_.sectors().owner_of({}) == ranks.rank()) {
        change(reach({}), [](Site& site) {
            site = {.born = 0,
                    .tips = all_directions,
                    .branches = all_directions,
                    .zooid = Zooid::black};
        });
    }
    share_changes();
}

void Colony::count_change(Place place, const Site& before, const Site& after) {
    if (place.tile >= std::ssize(tallies_)) {
        tallies_.resize(map().size());
    }
    Tally& tally = tallies_[place.tile];
    tally.sites += after.occupied() && !before.occupied() ? 1 : 0;
    const int freed = count_of(after.free_slots()) - count_of(before.free_slots());
    tally.free_slots += freed;
    tally.free_slots_in_row[place.index / TileMap::side] += freed;
    if (before.tips == 0 && after.tips != 0) {
        tip_sites_.push_back(place);
    }
}

const std::vector<Place>& Colony::tip_sites() {
    std::erase_if(tip_sites_, [&](Place place) { return tiles_[place].tips == 0; });
    std::ranges::sort(tip_sites_);
    tip_sites_.erase(std::unique(tip_sites_.begin(), tip_sites_.end()), tip_sites_.end());
    return tip_sites_;
}

Slot Colony::free_slot(int tile, std::int64_t number) const {
    Place place{tile, 0};
    for (const int in_row : tallies_[tile].free_slots_in_row) {
        if (number < in_row) {
            break;
        }
        number -= in_row;
        place.index += TileMap::side;
    }
    for (; number >= count_of(tiles_[place].free_slots()); ++place.index) {
        number -= count_of(tiles_[place].free_slots());
    }
    for (int direction = 0;; ++direction) {
        if (includes(tiles_[place].free_slots(), direction) && number-- == 0) {
            return {place, direction};
        }
    }
}

std::vector<TileCount> Colony::by_tile(int Tally::*count) const {
    std::vector<TileCount> counts;
    counts.reserve(tallies_.size());
    for (const auto& [corner, tile] : map().by_corner()) {
        if (tile < std::ssize(tallies_) && tallies_[tile].*count > 0) {
            counts.push_back({corner, tallies_[tile].*count});
        }
    }
    return counts;
}

void Colony::rebalance(std::int64_t sites) {
    if (ranks_.size() == 1 || sites < std::int64_t{TileMap::sites_per_tile} * ranks_.size() ||
        10 * sites < 11 * sites_at_last_balance_) {
        return;
    }
    sites_at_last_balance_ = sites;
    if (tiles_.rebalance(sites_by_tile())) {
        tallies_.clear();
        tip_sites_.clear();
        for_each_site([&](Place place, const Site& site) { count_change(place, {}, site); });
    }
}

void Colony::save(StateWriter& state) const {
    Tiles<Site>::Numbering next_id = tiles_.number(sites_by_tile());
    std::vector<std::int64_t> ids;
    std::vector<std::int32_t> table;
    for_each_site([&](Place place, const Site& site) {
        ids.push_back(next_id.first[place.tile]++);
        const Record record = record_of(map().point_of(place), site);
        table.insert(table.end(), record.begin(), record.end());
    });
    state.write("sites", Array::view(table), Rows{next_id.total, ids, record_columns});
}

void Colony::load(StateReader& state) {
    const std::int64_t total = state.row_count("sites");
    const IndexRange share = ranks_.share_of(total);
    std::vector<std::int32_t> table(share.size() * record_columns);
    state.read("sites", std::span(table), Block{total, record_columns, share, {0, record_columns}});

    struct Stored {
        LatticePoint point;
        Site site;
    };
    std::vector<Stored> sites;
    for (std::size_t start = 0; start < table.size(); start += record_columns) {
        sites.push_back({{table[start], table[start + 1]}, site_from(&table[start])});
    }
    const auto owner_of = [&](const Stored& stored) {
        return tiles_.sectors().owner_of(TileMap::corner_of(stored.point));
    };
    for (const Stored& stored : deliver(std::move(sites), owner_of, ranks_)) {
        change(reach(stored.point), [&](Site& site) { site = stored.site; });
    }
    share_changes();
}

}  // namespace morphogen::hydroid
