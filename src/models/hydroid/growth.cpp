#include <algorithm>
#include <array>
#include <cstdlib>
#include <tuple>

#include "core/random.hpp"
#include "models/hydroid/generation.hpp"
#include "models/hydroid/stolon_walk.hpp"

namespace morphogen::hydroid {
namespace {

using Rule = Settings::Growth::Rule;

constexpr Purpose growing("hydroid: growing");
constexpr Purpose surviving("hydroid: surviving");

/// 1 / (distance + 1) in whole numbers, so that sums do not depend on how ranks split them.
constexpr auto food_from = [] {
    std::array<std::int64_t, TileMap::side + 1> food{};
    for (int distance = 0; distance <= TileMap::side; ++distance) {
        food[distance] = (std::int64_t{1} << 24) / (distance + 1);
    }
    return food;
}();

/// What the black hydranths round a site amount to.
struct Supply {
    int count = 0;
    std::int64_t food = 0;
};

Supply supply_at(Place place, const Settings::Growth& growth, StolonWalk& walk) {
    const int food_reach = growth.rule == Rule::nutrient ? growth.nutrient_reach : -1;
    Supply supply;
    walk.finds(place, std::max(growth.reach, food_reach), [&](const Site& site, int distance) {
        const int black = site.zooid == Zooid::black ? 1 : 0;
        supply.count += distance <= growth.reach ? black : 0;
        supply.food += distance <= food_reach ? black * food_from[distance] : 0;
        return false;
    });
    return supply;
}

double mean_units(const Supply& supply, const Settings::Growth& growth, double units_per_food) {
    if (growth.rule == Rule::nutrient) {
        return units_per_food * static_cast<double>(supply.food);
    }
    if (growth.rule == Rule::variable && supply.count > growth.saturation) {
        return supply.count < 2 * growth.saturation ? 2 : 3;
    }
    return std::min(1.0, static_cast<double>(supply.count) / growth.saturation);
}

Directions walls_at(LatticePoint point, const Settings::Slide& slide) {
    Directions walls = 0;
    for (int direction = 0; direction < direction_count; ++direction) {
        const LatticePoint next = next_point(point, direction);
        if ((slide.half_width && std::abs(next.x) > *slide.half_width) ||
            (slide.half_height && std::abs(next.y) > *slide.half_height)) {
            walls |= only(direction);
        }
    }
    return walls;
}

/// Takes the tips off their sites. Returns those that arrive on this rank, site by site.
std::vector<Move> leave_sites(Colony& colony, std::vector<Move> moves) {
    for (Move& move : moves) {
        colony.change(move.place, [&](Site& site) {
            site.tips &= ~only(move.direction);
            site.links |= only(move.direction);
        });
        const Place next = colony.map().next_place(move.place, move.direction);
        move.place =
            next.tile != TileMap::missing
                ? next
                : colony.reach(next_point(colony.map().point_of(move.place), move.direction));
        --move.units;
    }
    moves = colony.to_owners(std::move(moves));
    std::ranges::sort(moves, {},
                      [](const Move& move) { return std::tie(move.place, move.direction); });
    return moves;
}

/// Of the tips that enter an empty site together, one lives on.
void enter(Site& site, LatticePoint point, std::span<const Move> arrivals,
           const Generation& generation, Advance& advance) {
    Directions ending = 0;
    for (const Move& arrival : arrivals) {
        site.links |= only(opposite(arrival.direction));
        ending |= only(arrival.direction);
    }
    if (!site.occupied()) {
        Random random(generation.seed, surviving, point.id());
        const Move& survivor = arrivals[arrivals.size() > 1 ? random.below(arrivals.size()) : 0];
        site.born = generation.number;
        site.heading = only(survivor.direction);
        site.walls = walls_at(point, generation.settings.slide);
        site.tips = site.heading & ~site.walls;
        ending &= ~site.tips;
        ++advance.new_sites;
        if (site.tips != 0 && survivor.units > 0) {
            advance.going_on.push_back(survivor);
        }
    }
    site.ended |= ending;
    advance.ended_tips += count_of(ending);
}

}  // namespace

GrowthPlan plan_growth(Colony& colony, const Generation& generation, std::int64_t hydranths) {
    const Settings& settings = generation.settings;
    const std::vector<Place>& places = colony.tip_sites();
    StolonWalk walk(colony);
    std::vector<Supply> supplies;
    supplies.reserve(places.size());
    std::int64_t food = 0;
    for (const Place place : places) {
        supplies.push_back(supply_at(place, settings.growth, walk));
        food += count_of(colony[place].tips) * supplies.back().food;
    }
    double units_per_food = 0;
    if (settings.growth.rule == Rule::nutrient) {
        units_per_food = settings.growth.nutrient_yield * static_cast<double>(hydranths) /
                         static_cast<double>(std::max<std::int64_t>(1, colony.ranks().sum(food)));
    }

    GrowthPlan plan;
    for (std::size_t index = 0; index < places.size(); ++index) {
        const Place place = places[index];
        const Site& site = colony[place];
        if (supplies[index].count >= settings.sexual.threshold && !site.crowded) {
            plan.crowded.push_back(place);
        }
        const double mean = mean_units(supplies[index], settings.growth, units_per_food);
        const auto whole = static_cast<std::int64_t>(mean);
        const double fraction = mean - static_cast<double>(whole);
        Random random(generation.seed, growing, colony.map().point_of(place).id(),
                      generation.number);
        for (int direction = 0; direction < direction_count; ++direction) {
            if (includes(site.tips, direction)) {
                const std::int64_t units =
                    whole + (fraction > 0 && random.chance(fraction) ? 1 : 0);
                if (units > 0) {
                    plan.moves.push_back({place, direction, units});
                }
            }
        }
    }
    return plan;
}

Advance advance_tips(Colony& colony, const Generation& generation, const std::vector<Move>& moves) {
    const std::vector<Move> arrivals = leave_sites(colony, moves);
    Advance advance;
    for (auto first = arrivals.begin(); first != arrivals.end();) {
        const Place place = first->place;
        const auto last = std::find_if(first, arrivals.end(),
                                       [&](const Move& move) { return move.place != place; });
        colony.change(place, [&](Site& site) {
            enter(site, colony.map().point_of(place), {first, last}, generation, advance);
        });
        advance.entered.push_back(place);
        first = last;
    }
    colony.share_changes();
    return advance;
}

}  // namespace morphogen::hydroid
