#include <utility>

#include "models/hydroid/generation.hpp"
#include "models/hydroid/stolon_walk.hpp"

namespace morphogen::hydroid {
namespace {

/// Finds chains of linked sites that do not hinder a zooid of one colour.
class Chains {
public:
    Chains(const Colony& colony, Zooid ignored) : colony_(colony), ignored_(ignored) {}

    /// Whether the site is the middle or an end of a chain of three.
    bool three_through(Place place) const {
        const Directions bare = bare_neighbours(place);
        return count_of(bare) >= 2 || goes_on(place, bare);
    }

    /// Whether the site is the third of a chain of four, whose last lies in `direction`.
    bool four_up_to(Place place, int direction) const {
        const Directions bare = bare_neighbours(place);
        return includes(bare, direction) && goes_on(place, bare & ~only(direction));
    }

private:
    Directions bare_neighbours(Place place) const {
        Directions bare = 0;
        for (int direction = 0; direction < direction_count; ++direction) {
            if (includes(colony_[place].links, direction)) {
                const Zooid zooid = colony_[colony_.map().next_place(place, direction)].zooid;
                bare |= zooid == Zooid::none || zooid == ignored_ ? only(direction) : 0;
            }
        }
        return bare;
    }

    /// Whether one of the neighbours in `directions` has a further bare neighbour.
    bool goes_on(Place place, Directions directions) const {
        for (int direction = 0; direction < direction_count; ++direction) {
            if (includes(directions, direction) &&
                (bare_neighbours(colony_.map().next_place(place, direction)) &
                 ~only(opposite(direction))) != 0) {
                return true;
            }
        }
        return false;
    }

    const Colony& colony_;
    Zooid ignored_;
};

}  // namespace

std::int64_t insert_zooids(Colony& colony, const Generation& generation,
                           const std::vector<Move>& moves, const std::vector<Place>& entered) {
    const Settings& settings = generation.settings;
    StolonWalk walk(colony);
    std::vector<std::pair<Place, Zooid>> buds;
    const auto try_site = [&](Place place, const auto& has_room) {
        const bool colour_matters = settings.insertion.colours_ignore_each_other;
        if (colony[place].zooid != Zooid::none ||
            (!colour_matters && !has_room(Chains(colony, Zooid::none)))) {
            return;
        }
        const bool red = walk.finds(place, settings.sexual.reach, [&](const Site& site, int) {
            return generation.is_red_point(site);
        });
        if (!colour_matters || has_room(Chains(colony, red ? Zooid::black : Zooid::red))) {
            buds.emplace_back(place, red ? Zooid::red : Zooid::black);
        }
    };
    if (settings.insertion.four_points) {
        for (const Move& move : moves) {
            try_site(move.place, [&](const Chains& chains) {
                return chains.four_up_to(move.place, move.direction);
            });
        }
    } else {
        for (const Place place : entered) {
            try_site(place, [&](const Chains& chains) { return chains.three_through(place); });
        }
    }

    std::int64_t new_black = 0;
    for (const auto& bud : buds) {
        // Two tips that leave one site may both find room for its zooid.
        colony.change(bud.first, [&](Site& site) {
            new_black += site.zooid == Zooid::none && bud.second == Zooid::black ? 1 : 0;
            site.zooid = bud.second;
        });
    }
    return new_black;
}

}  // namespace morphogen::hydroid
