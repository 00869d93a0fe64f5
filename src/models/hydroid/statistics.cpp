#include "models/hydroid/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "models/hydroid/stolon_walk.hpp"

namespace morphogen::hydroid {
namespace {

constexpr int table_generation = 30;
constexpr int table_sites = 150;

/// Not a number where there is nothing to divide by.
double ratio(std::int64_t part, std::int64_t whole) {
    return whole > 0 ? static_cast<double>(part) / static_cast<double>(whole)
                     : std::numeric_limits<double>::quiet_NaN();
}

double percent(std::int64_t part, std::int64_t whole) {
    return ratio(100 * part, whole);
}

/// What takes a visit to every site.
struct Census {
    std::int64_t red_zooids = 0;
    std::int64_t red_points = 0;
    std::int64_t links = 0;
    double radius = 0;
    /// The percentages of zooids whose nearest is 1, 2 and 3 links away, of those with one so near.
    std::array<double, 3> spacing{};
};

Census take_census(const Colony& colony, const Generation& generation) {
    std::array<std::int64_t, 6> counts{};
    std::int64_t& red_zooids = counts[0];
    std::int64_t& red_points = counts[1];
    std::int64_t& link_ends = counts[2];
    const std::span spaced = std::span(counts).last<3>();
    std::int64_t farthest_squared = 0;
    StolonWalk walk(colony);
    colony.for_each_site([&](Place place, const Site& site) {
        red_zooids += site.zooid == Zooid::red ? 1 : 0;
        red_points += generation.is_red_point(site) ? 1 : 0;
        link_ends += count_of(site.links);
        farthest_squared =
            std::max(farthest_squared, colony.map().point_of(place).squared_length());
        if (site.zooid != Zooid::none) {
            walk.finds(place, spaced.size(), [&](const Site& other, int distance) {
                const bool is_nearest = distance > 0 && other.zooid != Zooid::none;
                if (is_nearest) {
                    ++spaced[distance - 1];
                }
                return is_nearest;
            });
        }
    });
    colony.ranks().sum_each<std::int64_t>(counts);
    const std::int64_t near = spaced[0] + spaced[1] + spaced[2];
    return {red_zooids,
            red_points,
            link_ends / 2,
            std::sqrt(static_cast<double>(colony.ranks().max(farthest_squared))),
            {percent(spaced[0], near), percent(spaced[1], near), percent(spaced[2], near)}};
}

}  // namespace

double Statistics::growth_ratio() const {
    return ratio(new_sites_[0] + new_sites_[2], new_sites_[10] + new_sites_[12]);
}

void Statistics::record(const Events& events, const Colony& colony, const Generation& generation) {
    growing_tips_ = events.growing_tips;
    resting_tips_ = tips() - events.growing_tips;
    dying_tips_ = events.ended_tips;
    std::shift_right(new_sites_.begin(), new_sites_.end(), 1);
    new_sites_[0] = events.new_sites;

    sites_ += events.new_sites;
    black_zooids_ += events.new_black;
    branch_points_ += events.new_branches;
    dead_tips_ += events.ended_tips;

    if (sites_ >= table_sites && std::isnan(tips_at_150_sites_)) {
        tips_at_150_sites_ = static_cast<double>(tips());
    }
    if (generation.number == table_generation) {
        sites_at_30_ = static_cast<double>(sites_);
        growth_ratio_at_30_ = growth_ratio();
        spacing_at_30_ = take_census(colony, generation).spacing;
    }
}

std::vector<Observable> Statistics::observables(const Colony& colony,
                                                const Generation& generation) const {
    const Census census = take_census(colony, generation);
    const std::int64_t zooids = black_zooids_ + census.red_zooids;
    const auto count = [](const char* name, std::int64_t value) {
        return Observable{name, static_cast<double>(value)};
    };
    return {
        count("sites", sites_),
        count("new_sites", new_sites_[0]),
        count("stolon_length", census.links),
        {"radius", census.radius},
        count("zooids", zooids),
        count("black_zooids", black_zooids_),
        count("red_zooids", census.red_zooids),
        {"black_percent", percent(black_zooids_, zooids)},
        {"red_percent", percent(census.red_zooids, zooids)},
        count("red_points", census.red_points),
        {"length_per_zooid", ratio(census.links, zooids)},
        count("branch_points", branch_points_),
        {"branch_percent", percent(branch_points_, sites_)},
        count("tips", tips()),
        count("growing_tips", growing_tips_),
        count("resting_tips", resting_tips_),
        count("dying_tips", dying_tips_),
        count("dead_tips", dead_tips_),
        {"ihd1_percent", census.spacing[0]},
        {"ihd2_percent", census.spacing[1]},
        {"ihd3_percent", census.spacing[2]},
        {"growth_ratio", growth_ratio()},
        {"ihd1_percent_at_30", spacing_at_30_[0]},
        {"ihd2_percent_at_30", spacing_at_30_[1]},
        {"ihd3_percent_at_30", spacing_at_30_[2]},
        {"sites_at_30", sites_at_30_},
        {"growth_ratio_at_30", growth_ratio_at_30_},
        {"tips_at_150_sites", tips_at_150_sites_},
    };
}

/// Calls `visit(name, span)` on everything that a checkpoint keeps.
template <class Visit>
void Statistics::for_each_member(Visit visit) {
    const auto one = [&](const char* name, auto& value) { visit(name, std::span(&value, 1)); };
    one("sites", sites_);
    one("black_zooids", black_zooids_);
    one("branch_points", branch_points_);
    one("dead_tips", dead_tips_);
    one("growing_tips", growing_tips_);
    one("resting_tips", resting_tips_);
    one("dying_tips", dying_tips_);
    one("tips_at_150_sites", tips_at_150_sites_);
    one("sites_at_30", sites_at_30_);
    one("growth_ratio_at_30", growth_ratio_at_30_);
    visit("new_sites", std::span<std::int64_t>(new_sites_));
    visit("spacing_at_30", std::span<double>(spacing_at_30_));
}

void Statistics::save(StateWriter& state) {
    for_each_member([&]<class T>(const std::string& name, std::span<T> values) {
        state.write("statistics/" + name, Array::view(std::span<const T>(values)), Replicated{});
    });
}

void Statistics::load(StateReader& state) {
    for_each_member([&](const std::string& name, auto values) {
        state.read("statistics/" + name, values, Replicated{});
    });
}

}  // namespace morphogen::hydroid
