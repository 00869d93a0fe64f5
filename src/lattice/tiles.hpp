#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/messages/deliver.hpp"
#include "lattice/tile_numbers.hpp"

namespace morphogen {

/// An unbounded lattice for things that grow: tiles exist only where something has reached.
///
/// A rank holds the tiles of its own sector and copies of those that touch it, so it can read every
/// site within TileMap::side steps of its own. It knows of no others. Only sites that change are
/// sent to the copies, and a tile in which none has changed need not exist.
template <class Site>
class Tiles {
public:
    explicit Tiles(Communicator ranks) : ranks_(std::move(ranks)), sectors_(ranks_.size()) {}

    const TileMap& map() const { return map_; }
    const Sectors& sectors() const { return sectors_; }
    bool owns(int tile) const { return holders_[tile].front() == ranks_.rank(); }

    const Site& operator[](Place place) const { return sites_[place.tile][place.index]; }
    std::span<const Site> sites_of(int tile) const { return sites_[tile]; }

    /// Finds a site in or beside this rank's sector, and makes its tile if that is missing.
    Place reach(LatticePoint point) {
        if (const Place place = map_.place_of(point); place.tile != TileMap::missing) {
            return place;
        }
        add(TileMap::corner_of(point), std::vector<Site>(TileMap::sites_per_tile));
        return map_.place_of(point);
    }

    /// Changes a site that this rank owns. Other ranks see it after the next `share_changes`.
    void set(Place place, const Site& site) {
        sites_[place.tile][place.index] = site;
        if (holders_[place.tile].size() > 1) {
            changed_.push_back(place);
        }
    }

    /// Collective.
    void share_changes() {
        if (ranks_.size() == 1) {
            return;
        }
        std::vector<std::vector<Update>> outgoing(ranks_.size());
        for (const Place place : std::exchange(changed_, {})) {
            for (const int holder : std::span(holders_[place.tile]).subspan(1)) {
                outgoing[holder].push_back({map_.point_of(place), (*this)[place]});
            }
        }
        receive(std::move(outgoing));
    }

    /// Sends each item to the owner of its `place`, and returns those that belong here. Collective.
    template <class Item>
    std::vector<Item> to_owners(std::vector<Item> items) {
        if (ranks_.size() == 1) {
            return items;
        }
        struct Addressed {
            LatticePoint point;
            Item item;
        };
        std::vector<std::vector<Addressed>> outgoing(ranks_.size());
        std::erase_if(items, [&](const Item& item) {
            if (!owns(item.place.tile)) {
                outgoing[holders_[item.place.tile].front()].push_back(
                    {map_.point_of(item.place), item});
            }
            return !owns(item.place.tile);
        });
        for (Addressed& arrived : deliver(std::move(outgoing), ranks_)) {
            arrived.item.place = reach(arrived.point);
            items.push_back(arrived.item);
        }
        return items;
    }

    struct Numbering {
        std::vector<std::int64_t> first;  ///< of each tile that is held here
        std::int64_t total = 0;
    };
    /// As TileNumbers gives them. Collective.
    Numbering number(std::vector<TileCount> own_counts) const {
        const TileNumbers numbers(std::move(own_counts), ranks_);
        std::vector<std::vector<TileNumbers::Entry>> outgoing(ranks_.size());
        for (const TileNumbers::Entry& entry : numbers.kept()) {
            for (const int holder : sectors_.holders_of(entry.corner)) {
                outgoing[holder].push_back(entry);
            }
        }
        Numbering numbering{std::vector<std::int64_t>(map_.size()), numbers.total()};
        for (const TileNumbers::Entry& entry : deliver(std::move(outgoing), ranks_)) {
            numbering.first.at(map_.place_of(entry.corner).tile) = entry.first;
        }
        return numbering;
    }

    /// Cuts the plane anew if that clearly lightens the busiest rank, and returns whether it did.
    /// Each rank gives the weights of its own tiles. Collective.
    bool rebalance(const std::vector<TileCount>& weights) {
        const std::optional<Sectors> better = Sectors::better_for(weights, ranks_);
        if (!better) {
            return false;
        }
        share_changes();
        Tiles old = std::exchange(*this, Tiles(ranks_));
        sectors_ = *better;
        std::vector<std::vector<Update>> outgoing(ranks_.size());
        for (int tile = 0; tile < old.map_.size(); ++tile) {
            for (const int holder : sectors_.holders_of(old.map_.corner(tile))) {
                if (holder == ranks_.rank()) {
                    add(old.map_.corner(tile), old.sites_[tile]);
                } else if (old.owns(tile) && std::ranges::count(old.holders_[tile], holder) == 0) {
                    old.pack(tile, outgoing[holder]);
                }
            }
        }
        receive(std::move(outgoing));
        return true;
    }

private:
    struct Update {
        LatticePoint point;
        Site site;
    };

    void add(LatticePoint corner, std::vector<Site> sites) {
        map_.add(corner);
        sites_.push_back(std::move(sites));
        holders_.push_back(sectors_.holders_of(corner));
    }

    void receive(std::vector<std::vector<Update>> outgoing) {
        for (const Update& update : deliver(std::move(outgoing), ranks_)) {
            const Place place = reach(update.point);
            sites_[place.tile][place.index] = update.site;
        }
    }

    void pack(int tile, std::vector<Update>& parcel) const {
        for (int index = 0; index < TileMap::sites_per_tile; ++index) {
            if (sites_[tile][index] != Site{}) {
                parcel.push_back({map_.point_of({tile, index}), sites_[tile][index]});
            }
        }
    }

    Communicator ranks_;
    Sectors sectors_;
    TileMap map_;
    std::vector<std::vector<Site>> sites_;
    std::vector<std::vector<int>> holders_;  ///< of each tile, its owner first
    std::vector<Place> changed_;
};

}  // namespace morphogen
