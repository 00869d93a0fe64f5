#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/error.hpp"
#include "models/hydroid_network/food.hpp"
#include "models/hydroid_network/generation.hpp"

namespace morphogen::hydroid_network {
namespace {

using Supply = Settings::Growth::Supply;

/// Continuous growth of less is left to chance, so that edges stay far longer than the tolerance.
constexpr double shortest_move = 1e-3;

/// The hydranths within reach of a node, up to as many as make a difference.
std::int64_t count_hydranths(const Colony& colony, Generation& generation, Node from) {
    const Settings::Growth& growth = generation.settings.growth;
    const std::int64_t enough =
        std::max(generation.settings.sexual.threshold,
                 growth.saturation * (growth.supply == Supply::variable ? 2 : 1));
    std::int64_t count = 0;
    generation.search.distance_to(colony.network, from, growth.reach, [&](Node node, double) {
        count += colony.marks[node].zooid == Zooid::black ? 1 : 0;
        return count >= enough;
    });
    return count;
}

double increments_earned_by(std::int64_t hydranths, const Settings::Growth& growth) {
    if (growth.supply == Supply::variable && hydranths > growth.saturation) {
        return hydranths < 2 * growth.saturation ? 2 : 3;
    }
    return std::min(1.0, static_cast<double>(hydranths) / static_cast<double>(growth.saturation));
}

std::vector<double> food_at_tips(const Colony& colony, Generation& generation) {
    const Settings::Growth& growth = generation.settings.growth;
    std::vector<double> food;
    food.reserve(colony.tips.size());
    if (growth.supply == Supply::all_paths) {
        const std::vector<double> at_nodes =
            food_by_all_paths(colony, growth.nutrient_decay_length);
        for (const Tip& tip : colony.tips) {
            food.push_back(at_nodes[tip.node]);
        }
        if (!food.empty() && std::ranges::max(food) < std::numeric_limits<double>::min()) {
            throw RunError(fmt::format(
                "in generation {} the food at every tip is too little to compute their shares; "
                "raise growth.nutrient_decay_length",
                generation.number));
        }
    } else {
        for (const Tip& tip : colony.tips) {
            food.push_back(
                food_by_shortest_paths(colony, tip.node, growth.nutrient_reach, generation.search));
        }
    }
    return food;
}

/// The tips share what all hydranths pay for, in proportion to the food that reaches them.
std::vector<double> lengths_earned_by_food(const Colony& colony, Generation& generation) {
    std::vector<double> shares = food_at_tips(colony, generation);
    const double all_food = std::accumulate(shares.begin(), shares.end(), 0.0);
    const double all_growth =
        generation.settings.growth.nutrient_yield * static_cast<double>(colony.totals.hydranths);
    for (double& share : shares) {
        share = all_food > 0 ? all_growth * (share / all_food) : 0;
    }
    return shares;
}

/// A whole multiple of `unit`, whose mean is `length`.
double rounded_by_chance(double length, double unit, Random& random) {
    const double whole = std::floor(length / unit);
    return unit * (whole + (random.chance(length / unit - whole) ? 1 : 0));
}

}  // namespace

GrowthPlan plan_growth(const Colony& colony, Generation& generation) {
    const Settings::Growth& growth = generation.settings.growth;
    const bool shares_food =
        growth.supply == Supply::nutrient || growth.supply == Supply::all_paths;
    GrowthPlan plan;
    for (const Tip& tip : colony.tips) {
        const std::int64_t hydranths = count_hydranths(colony, generation, tip.node);
        if (hydranths >= generation.settings.sexual.threshold) {
            plan.crowded.push_back(tip.node);
        }
        if (hydranths == 0 && !shares_food) {
            plan.starved.push_back(tip);
        } else {
            plan.tips.push_back(tip);
            plan.lengths.push_back(growth.increment * increments_earned_by(hydranths, growth));
        }
    }
    if (shares_food) {
        plan.lengths = lengths_earned_by_food(colony, generation);
    }
    for (double& length : plan.lengths) {
        if (!growth.is_continuous) {
            length = rounded_by_chance(length, growth.increment, generation.random);
        } else if (length < shortest_move) {
            length = rounded_by_chance(length, shortest_move, generation.random);
        }
    }
    return plan;
}

}  // namespace morphogen::hydroid_network
