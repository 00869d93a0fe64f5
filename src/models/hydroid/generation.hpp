#pragma once

#include <cstdint>
#include <vector>

#include "models/hydroid/colony.hpp"
#include "models/hydroid/settings.hpp"

/// The phases of a generation, in their order. All are collective.
namespace morphogen::hydroid {

struct Generation {
    const Settings& settings;
    std::uint64_t seed;
    std::int32_t number;

    bool is_red_point(const Site& site) const {
        return settings.sexual.by_age ? number - site.born >= settings.sexual.age : site.crowded;
    }
};

/// A tip that has `units` still to grow in this generation.
struct Move {
    Place place;
    int direction = 0;
    std::int64_t units = 0;
};

/// What this rank's tips are to do.
struct GrowthPlan {
    std::vector<Move> moves;
    std::vector<Place> crowded;  ///< new red points
};

/// Rules 5 and 8: counts the hydranths round each tip. It changes nothing yet.
GrowthPlan plan_growth(Colony& colony, const Generation& generation, std::int64_t hydranths);

/// What one unit of growth did on this rank.
struct Advance {
    std::vector<Place> entered;
    std::vector<Move> going_on;
    std::int64_t new_sites = 0;
    std::int64_t ended_tips = 0;
};

/// Rules 3 and 4: all tips grow one unit at once. Those that meet a stolon or the edge end there.
Advance advance_tips(Colony& colony, const Generation& generation, const std::vector<Move>& moves);

/// Rules 6 and 8: inserts zooids after `moves` have entered `entered`, all at once.
/// Returns the number of new black ones on this rank.
std::int64_t insert_zooids(Colony& colony, const Generation& generation,
                           const std::vector<Move>& moves, const std::vector<Place>& entered);

/// Rule 7: starts tips in `wanted` of the whole colony's free slots, each as likely as any other.
/// Returns how many there was room for.
std::int64_t start_branches(Colony& colony, const Generation& generation, std::int64_t wanted);

}  // namespace morphogen::hydroid
