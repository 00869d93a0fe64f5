#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/state.hpp"
#include "lattice/tiles.hpp"
#include "models/hydroid/site.hpp"

namespace morphogen::hydroid {

/// A site and a direction from it.
struct Slot {
    Place place;
    int direction = 0;
};

/// The colony's sites, spread over the ranks, with the running counts that spare a generation from
/// visiting them all. It starts as one site at the origin, with a hydranth and four tips.
class Colony {
public:
    explicit Colony(const Communicator& ranks);

    const Communicator& ranks() const { return ranks_; }
    const Tiles<Site>& tiles() const { return tiles_; }
    const TileMap& map() const { return tiles_.map(); }
    const Site& operator[](Place place) const { return tiles_[place]; }

    /// Calls `edit(site)` on a site of this rank's.
    template <class Edit>
    void change(Place place, Edit edit) {
        Site site = tiles_[place];
        edit(site);
        count_change(place, tiles_[place], site);
        tiles_.set(place, site);
    }

    /// Calls `visit(place, site)` on each of this rank's sites, tile by tile and row by row.
    template <class Visit>
    void for_each_site(Visit visit) const {
        for (int tile = 0; tile < map().size(); ++tile) {
            const auto sites = tiles_.owns(tile) ? tiles_.sites_of(tile) : std::span<const Site>();
            for (int index = 0; index < std::ssize(sites); ++index) {
                if (sites[index].occupied()) {
                    visit(Place{tile, index}, sites[index]);
                }
            }
        }
    }

    /// This rank's sites that have tips.
    const std::vector<Place>& tip_sites();
    /// The free slots of one of this rank's tiles are numbered from 0, row by row.
    Slot free_slot(int tile, std::int64_t number) const;

    /// Of a site in or beside this rank's sector.
    Place reach(LatticePoint point) { return tiles_.reach(point); }
    // Of this rank's own tiles.
    std::vector<TileCount> sites_by_tile() const { return by_tile(&Tally::sites); }
    std::vector<TileCount> free_slots_by_tile() const { return by_tile(&Tally::free_slots); }

    // The rest is collective.
    template <class Item>
    std::vector<Item> to_owners(std::vector<Item> items) {
        return tiles_.to_owners(std::move(items));
    }
    void share_changes() { tiles_.share_changes(); }
    /// Evens out the ranks' shares of the colony's `sites`, whenever those have grown by a tenth.
    void rebalance(std::int64_t sites);
    void save(StateWriter& state) const;
    void load(StateReader& state);

private:
    /// Zero for other ranks' tiles.
    struct Tally {
        int sites = 0;
        int free_slots = 0;
        std::array<std::uint8_t, TileMap::side> free_slots_in_row{};
    };

    void count_change(Place place, const Site& before, const Site& after);
    std::vector<TileCount> by_tile(int Tally::*count) const;

    Communicator ranks_;
    Tiles<Site> tiles_;
    std::vector<Tally> tallies_;  ///< of the first tiles, or all
    std::int64_t sites_at_last_balance_ = 0;
    std::vector<Place> tip_sites_;  ///< until it is asked for, also some that have lost their tips
};

}  // namespace morphogen::hydroid
