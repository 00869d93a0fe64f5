#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "core/communicator.hpp"
#include "lattice/tile_map.hpp"

namespace morphogen {

/// An unbounded lattice for things that grow: tiles exist only where something has reached.
///
/// A rank holds the tiles that it owns and copies of those that touch them, so it can read every
/// site within TileMap::side steps of its own. Only sites that change are sent to the copies.
template <class Site>
class Tiles {
public:
    explicit Tiles(Communicator ranks) : ranks_(std::move(ranks)) {}

    const TileMap& map() const { return map_; }
    bool owns(int tile) const { return map_.owner(tile) == ranks_.rank(); }

    const Site& operator[](Place place) const { return sites_[place.tile][place.index]; }
    /// Empty if this rank does not hold the tile.
    std::span<const Site> sites_of(int tile) const { return sites_[tile]; }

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
            for (const int holder : holders_[place.tile]) {
                if (holder != ranks_.rank()) {
                    outgoing[holder].push_back({place, (*this)[place]});
                }
            }
        }
        receive(ranks_.exchange(outgoing));
    }

    /// Creates the missing tiles of these points, each on a rank that asked for it. Collective.
    void reach(const std::vector<LatticePoint>& points) {
        if (!ranks_.any(!points.empty())) {
            return;
        }
        std::vector<Request> requests;
        for (const LatticePoint point : points) {
            const LatticePoint corner = TileMap::corner_of(point);
            if (requests.empty() || requests.back().corner != corner) {
                requests.push_back({corner, ranks_.rank()});
            }
        }
        for (const Request& request : ranks_.gather_to_all(requests)) {
            map_.add(request.corner, request.rank);
        }
        update_copies();
    }

    /// Sends each item to the owner of its `place`, and returns what came here. Collective.
    template <class Item>
    std::vector<Item> to_owners(std::vector<Item> items) const {
        if (ranks_.size() == 1) {
            return items;
        }
        std::vector<std::vector<Item>> outgoing(ranks_.size());
        for (const Item& item : std::exchange(items, {})) {
            outgoing[map_.owner(item.place.tile)].push_back(item);
        }
        for (const std::vector<Item>& parcel : ranks_.exchange(outgoing)) {
            items.insert(items.end(), parcel.begin(), parcel.end());
        }
        return items;
    }

    /// Moves tiles if that clearly lightens the busiest rank, and returns whether it did.
    /// Collective, with the same weights on all ranks.
    bool rebalance(std::span<const std::int64_t> weights) {
        constexpr double worthwhile = 1.03;
        const double now = heaviest_load(weights, [&](int tile) { return map_.owner(tile); });
        const double mean = std::accumulate(weights.begin(), weights.end(), 0.0) / ranks_.size();
        if (now <= worthwhile * mean) {
            return false;
        }
        const std::vector<int> owners = map_.sectors(weights, ranks_.size());
        if (now <= worthwhile * heaviest_load(weights, [&](int tile) { return owners[tile]; })) {
            return false;
        }
        share_changes();
        for (int tile = 0; tile < map_.size(); ++tile) {
            map_.set_owner(tile, owners[tile]);
        }
        update_copies();
        return true;
    }

private:
    struct Update {
        Place place;
        Site site;
    };
    struct Request {
        LatticePoint corner;
        int rank;
    };

    template <class OwnerOf>
    double heaviest_load(std::span<const std::int64_t> weights, OwnerOf owner_of) const {
        std::vector<std::int64_t> loads(ranks_.size());
        for (int tile = 0; tile < map_.size(); ++tile) {
            loads[owner_of(tile)] += weights[tile];
        }
        return static_cast<double>(std::ranges::max(loads));
    }

    void receive(const std::vector<std::vector<Update>>& parcels) {
        for (const std::vector<Update>& parcel : parcels) {
            for (const Update& update : parcel) {
                sites_[update.place.tile][update.place.index] = update.site;
            }
        }
    }

    /// After the map has changed, each tile's earlier owner supplies the ranks that now need it.
    void update_copies() {
        sites_.resize(map_.size());
        holders_.resize(map_.size());
        std::vector<std::vector<Update>> outgoing(ranks_.size());
        for (int tile = 0; tile < map_.size(); ++tile) {
            const std::vector<int> had_it = std::exchange(holders_[tile], map_.owners_around(tile));
            const bool supplies = !had_it.empty() && had_it.front() == ranks_.rank();
            for (const int holder : holders_[tile]) {
                if (supplies && std::ranges::count(had_it, holder) == 0) {
                    pack(tile, outgoing[holder]);
                }
            }
            if (std::ranges::count(holders_[tile], ranks_.rank()) > 0) {
                sites_[tile].resize(TileMap::sites_per_tile);
            } else {
                sites_[tile] = std::vector<Site>();
            }
        }
        receive(ranks_.exchange(outgoing));
    }

    void pack(int tile, std::vector<Update>& parcel) const {
        for (int index = 0; index < TileMap::sites_per_tile; ++index) {
            if (sites_[tile][index] != Site{}) {
                parcel.push_back({{tile, index}, sites_[tile][index]});
            }
        }
    }

    Communicator ranks_;
    TileMap map_;
    std::vector<std::vector<Site>> sites_;
    std::vector<std::vector<int>> holders_;  ///< of each tile, its owner first
    std::vector<Place> changed_;
};

}  // namespace morphogen
