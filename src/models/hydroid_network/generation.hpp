#pragma once

#include <cstdint>
#include <vector>

#include "core/random.hpp"
#include "models/hydroid_network/colony.hpp"
#include "models/hydroid_network/settings.hpp"
#include "models/hydroid_network/stolon_search.hpp"

namespace morphogen::hydroid_network {

/// What the phases of one generation work with.
struct Generation {
    const Settings& settings;
    std::int32_t number;
    Random random;
    StolonSearch& search;
};

/// One hydranth at the origin, and its tips.
Colony founder(const Settings::Start& start);

/// Counts, moves, inserts and branches. If the colony could outgrow `max_edges`, it throws and
/// leaves the colony looking as it did.
void grow_one_generation(Colony& colony, Generation& generation, std::int64_t max_edges);

/// What the hydranths round the tips decide.
struct GrowthPlan {
    std::vector<Tip> tips;        ///< that are not starved
    std::vector<double> lengths;  ///< that each of them is to grow
    std::vector<Tip> starved;
    std::vector<Node> crowded;  ///< red points
};

GrowthPlan plan_growth(const Colony& colony, Generation& generation);

/// Gives a zooid to each of the nodes just reached that has room for one.
void insert_zooids(Colony& colony, Generation& generation, const std::vector<Node>& reached);

}  // namespace morphogen::hydroid_network
