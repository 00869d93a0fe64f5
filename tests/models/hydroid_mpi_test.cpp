#include <fmt/format.h>

#include <array>
#include <cmath>

#include "core/random.hpp"
#include "lattice/tiles.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

std::int64_t label_of(LatticePoint point, int round) {
    return 1 + static_cast<std::int64_t>(Random(1, Purpose("test"), point.id(), round).below(1000));
}

/// Whether this rank sees the labels of this round in and beside its sector, and holds no others.
bool sees_labels(const Tiles<std::int64_t>& tiles, const std::vector<LatticePoint>& points,
                 int round) {
    return std::ranges::all_of(points, [&](LatticePoint point) {
        const std::vector<int> holders = tiles.sectors().holders_of(TileMap::corner_of(point));
        const Place place = tiles.map().place_of(point);
        return std::ranges::count(holders, world().rank()) == 0
                   ? place.tile == TileMap::missing
                   : place.tile != TileMap::missing && tiles[place] == label_of(point, round);
    });
}

TEST(Tiles, KeepCopiesCurrentAsTheyGrowAndMove) {
    Tiles<std::int64_t> tiles(world());
    std::vector<LatticePoint> points;
    int moves = 0;
    for (int round = 0; round < 30; ++round) {
        Random random(1, Purpose("test"), 0, round);
        const auto coordinate = [&] { return static_cast<int>(random.uniform(-6, 9) * round); };
        points.insert(points.end(), {{coordinate(), coordinate()}, {coordinate(), coordinate()}});
        std::vector<TileCount> weights;
        for (const LatticePoint point : points) {
            if (tiles.sectors().owner_of(TileMap::corner_of(point)) == world().rank()) {
                tiles.set(tiles.reach(point), label_of(point, round));
                weights.push_back({TileMap::corner_of(point), label_of(point, round)});
            }
        }
        tiles.share_changes();
        EXPECT_TRUE(sees_labels(tiles, points, round));
        moves += tiles.rebalance(weights) ? 1 : 0;
        EXPECT_TRUE(sees_labels(tiles, points, round));
    }
    EXPECT_EQ(moves > 0, world().size() > 1);
}

TEST(Hydroid, SharesALargeColonyEvenly) {
    for (const char* slide : {"slide.half_height=1000", "slide.half_height=50"}) {
        const auto model = build_model("model = 'hydroid'\nsteps = 330", {slide});
        run_to_end(*model);
        const auto mesh = std::get<MeshPiece>(model->snapshot().piece);
        const double mean = static_cast<double>(mesh.total_points) / world().size();
        EXPECT_LT(mesh.owned_points, 1.1 * mean);
    }
}

/// Means and standard deviations of 2000 colonies from our own earlier prototype.
struct Known {
    std::vector<std::string> assignments;
    std::array<std::array<double, 2>, 6> values;
};

void expect_known_means(const Known& known) {
    constexpr int colonies = 400;
    constexpr std::array names{"ihd1_percent_at_30", "ihd3_percent_at_30", "red_percent",
                               "branch_percent",     "tips_at_150_sites",  "sites_at_30"};
    std::array<double, names.size()> sums{};
    std::array<double, names.size()> counts{};
    for (int seed = world().rank(); seed < colonies; seed += world().size()) {
        const auto model = build_model(fmt::format("model = 'hydroid'\nseed = {}", seed),
                                       known.assignments, this_rank_alone());
        run_to_end(*model);
        for (const auto& [name, value] : model->observables()) {
            const std::size_t column = std::ranges::find(names, name) - names.begin();
            if (column < names.size() && !std::isnan(value)) {
                sums[column] += value;
                ++counts[column];
            }
        }
    }
    for (std::size_t column = 0; column < names.size(); ++column) {
        const auto [mean, deviation] = known.values[column];
        const double last_digit = 0.05;
        EXPECT_NEAR(world().sum(sums[column]) / world().sum(counts[column]), mean,
                    4 * deviation * std::sqrt(1.0 / colonies + 1.0 / 2000) + last_digit)
            << names[column];
    }
}

TEST(Hydroid, HasTheKnownStatisticsOfProblem3) {
    expect_known_means(
        {{}, {{{58.8, 10.0}, {7.7, 4.0}, {60.8, 5.6}, {72.3, 9.7}, {43.2, 1.6}, {323, 100}}}});
}

TEST(Hydroid, HasTheKnownStatisticsOfProblem12) {
    expect_known_means(
        {{"steps=60", "growth.rule=variable", "branching.replace_fused=false",
          "sexual.threshold=10"},
         {{{33.5, 6.2}, {25.5, 4.4}, {16.3, 1.7}, {25.4, 0.1}, {23.3, 2.9}, {236, 52}}}});
}

}  // namespace
}  // namespace morphogen
