#include "measure/lobes.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

#include "core/random.hpp"

namespace morphogen {
namespace {

using std::numbers::pi;
using Points = std::vector<PlanePoint>;

std::vector<Lobe> lobes_of(const Points& curve) {
    return find_lobes(curve, 60, 30);
}

/// Half a flower, clockwise from the left, with clefts at both ends.
Points flower(int petals, double depth, int segments, double size = 1) {
    Points curve;
    for (int index = 0; index <= segments; ++index) {
        const double angle = pi * index / segments;
        curve.push_back(std::polar(size * (1 - depth * std::cos(2 * petals * angle)), pi - angle));
    }
    return curve;
}

/// Square-ended fingers from a unit disc, at these degrees clockwise from +y.
Points hand(const std::vector<double>& directions) {
    Points curve;
    for (const double degrees : directions) {
        const PlanePoint turn = std::polar(1.0, -degrees * pi / 180);
        for (const PlanePoint corner : Points{{-0.05, 1}, {-0.05, 3}, {0.05, 3}, {0.05, 1}}) {
            curve.push_back(corner * turn);
        }
    }
    return curve;
}

TEST(Lobes, PetalsAreFoundAtAnySizeAndSpacing) {
    for (int petals = 2; petals <= 9; ++petals) {
        for (const auto& [each, size] : {std::pair{12, 1e-3}, {40, 1.0}, {1000, 1e4}}) {
            const auto lobes = lobes_of(flower(petals, 0.4, each * petals, size));
            ASSERT_EQ(std::ssize(lobes), petals);
            for (int petal = 0; petal < petals; ++petal) {
                EXPECT_NEAR(lobes[petal].tip, each * (petal + 0.5), 1);
                EXPECT_NEAR(lobes[petal].direction, 180 * (petal + 0.5) / petals - 90, 1e-6);
            }
        }
    }
}

TEST(Lobes, RipplesAreNotLobes) {
    EXPECT_EQ(lobes_of(flower(20, 0.003, 2000)).size(), 1U);
    EXPECT_TRUE(lobes_of({{0, 0}, {1, 0.1}, {1, 0.1}, {2, 0}, {3, 0.1}}).empty());
    EXPECT_TRUE(lobes_of({{0, 0}, {1, 0}}).empty());
}

TEST(Lobes, BranchingAnglesFollowTheFamilyTree) {
    const auto lobes = lobes_of(hand({-60, -40, 20, 50}));
    ASSERT_EQ(lobes.size(), 4U);
    EXPECT_NEAR(first_branching_angle(lobes), 35 - -50, 1e-9);
    EXPECT_NEAR(last_branching_angle(lobes), (20 + 30) / 2.0, 1e-9);
    EXPECT_TRUE(std::isnan(first_branching_angle(lobes_of(hand({10})))));
    EXPECT_TRUE(std::isnan(last_branching_angle({})));
}

TEST(Curve, SizeAndAsymmetry) {
    Points box{{-2, 0}, {-2, 1}, {-0.5, 1}, {2, 1}, {2, 0}};
    EXPECT_EQ(distances_along(box).back(), 6);
    EXPECT_EQ(extent_of(box), PlanePoint(4, 1));
    EXPECT_NEAR(asymmetry_of(box), 0, 1e-12);
    for (PlanePoint& point : box) {
        point += 0.25;
    }
    EXPECT_NEAR(asymmetry_of(box), 0.5, 1e-12);
}

TEST(Curve, CrossingsAgreeWithSolvingForEveryPair) {
    const auto cross = [](PlanePoint a, PlanePoint b) { return (std::conj(a) * b).imag(); };
    int crossed = 0;
    for (int trial = 0; trial < 500; ++trial) {
        Random random(1, Purpose("walk"), trial);
        Points walk{0};
        bool expected = false;
        for (int step = 0; step < 6; ++step) {
            const PlanePoint move(random.normal(), random.normal());
            for (int earlier = 0; earlier + 1 < step; ++earlier) {
                const PlanePoint other = walk[earlier + 1] - walk[earlier];
                const PlanePoint gap = walk[earlier] - walk.back();
                const auto [low, high] = std::minmax({cross(gap, other) / cross(move, other),
                                                      cross(gap, move) / cross(move, other)});
                expected = expected || (low > 0 && high < 1);
            }
            walk.push_back(walk.back() + move);
        }
        EXPECT_EQ(crosses_itself(walk), expected) << trial;
        crossed += expected ? 1 : 0;
    }
    EXPECT_GT(std::min(crossed, 500 - crossed), 100);
}

}  // namespace
}  // namespace morphogen
