// The parts of the off-lattice hydroid that a grown colony cannot be made to show on demand.

#include <numbers>

#include "models/hydroid_network/contact.hpp"
#include "models/hydroid_network/food.hpp"
#include "models/hydroid_network/generation.hpp"
#include "support/helpers.hpp"

namespace morphogen::hydroid_network {
namespace {

using With = Contact::With;

/// A stolon through the points, with a hydranth at the first.
Colony stolon_through(const std::vector<Vector3>& points) {
    Colony colony;
    colony.add_node(points.front(), {.zooid = Zooid::black});
    colony.totals.hydranths = 1;
    for (Node node = 1; node < std::ssize(points); ++node) {
        colony.network.link(node - 1, colony.add_node(points[node], {}));
    }
    return colony;
}

/// Of a move of length 1 from the origin along the x axis.
Contact contact_with(const std::vector<Vector3>& stolon) {
    Colony colony = stolon_through(stolon);
    return first_contact(colony.network, colony.add_node({}, {}), 0, 1);
}

TEST(FoodByAllPaths, IsExactOnARingWithEdgesOfAnyLength) {
    // A rectangle of 2 by 1, whose fifth point is opposite the hydranth.
    Colony ring = stolon_through({{0, 0}, {1e-6, 0}, {0.3, 0}, {2, 0}, {2, 1}, {0, 1}});
    ring.network.link(5, 0);
    const std::vector<double> food = food_by_all_paths(ring, 2);
    EXPECT_NEAR(food[0], 1 / std::tanh(1.5), 1e-9);
    EXPECT_NEAR(food[4], 1 / std::sinh(1.5), 1e-9);
    EXPECT_NEAR(food[2], std::cosh((3 - 0.3) / 2) / std::sinh(1.5), 1e-9);
}

TEST(FoodByAllPaths, KeepsItsRelativeAccuracyFarFromTheHydranth) {
    std::vector<Vector3> points;
    for (int x = 0; x <= 300; ++x) {
        points.push_back({static_cast<double>(x), 0});
    }
    // At the end of a stolon, all the food goes one way.
    EXPECT_NEAR(food_by_all_paths(stolon_through(points), 1)[200] / std::exp(-200), 2, 1e-9);
}

TEST(FoodByAllPaths, RefusesWhatRoundingHasSpoilt) {
    const Colony colony = stolon_through({{0, 0}, {1e-13, 0}, {0.3, 0}});
    EXPECT_TRUE(fails_with(ExitCode::failed, {"growth.nutrient_decay_length"},
                           [&] { food_by_all_paths(colony, 1000); }));
}

TEST(FirstContact, IsTheNearestCut) {
    const Contact contact = contact_with({{0.9, -0.25}, {0.5, 0.25}, {0.1, -0.25}});
    EXPECT_EQ(contact.with, With::edge);
    EXPECT_EQ(contact.number, 1);
    EXPECT_NEAR(norm(contact.position - Vector3{0.3, 0}), 0, 1e-15);
}

TEST(FirstContact, IsANodeOnlyWithinTheTolerance) {
    EXPECT_EQ(contact_with({{1 + 5e-7, 5e-7}, {1, 1}}).with, With::node);
    EXPECT_EQ(contact_with({{1 + 2e-6, 0}, {1, 1}}).with, With::nothing);
    EXPECT_EQ(contact_with({{0.5, 2e-6}, {0.5, 1}}).with, With::nothing);
    EXPECT_EQ(contact_with({{0.5, -2e-6}, {0.5, 0.9}}).with, With::edge);
}

TEST(FirstContact, FindsAShallowCutWhoseNodesAreOutOfReach) {
    const Contact contact = contact_with({{0.5, -2e-6}, {1.25, 5e-7}});
    EXPECT_EQ(contact.with, With::nothing);  // the cut is at 1.1
    EXPECT_EQ(contact_with({{0.3, -2e-6}, {1.1, 5e-7}}).with, With::edge);
}

TEST(FirstContact, DoesNotBendAcrossAStolonToReachANode) {
    Colony colony = stolon_through({{0.5, 2e-6}, {1.1, 1e-7}});
    colony.add_node({0.99, 9e-7}, {});  // near the ray, but on the far side of that stolon
    EXPECT_EQ(first_contact(colony.network, colony.add_node({}, {}), 0, 1).with, With::no_room);
}

TEST(FirstContact, DoesNotRunAlongTheTipsOwnStolon) {
    const Colony colony = stolon_through({{0, 0}, {0, 1}});
    EXPECT_EQ(first_contact(colony.network, 0, std::numbers::pi / 2, 0.4).with, With::no_room);
}

TEST(StarvedTips, SettingThemAsideChangesNothing) {
    const Input input = Input::from_text("branching.replace_fused = false");
    Parameters parameters(input);
    const Settings settings = read_settings(parameters.root());
    Colony fast = founder(settings.start);
    Colony plain = fast;
    StolonSearch search;
    for (int number = 1; number <= 250; ++number) {
        plain.tips = plain.all_tips();
        plain.starved_tips = Grid<Tip>(1);
        for (Colony* colony : {&fast, &plain}) {
            Generation generation{settings, number, Random(1, Purpose("test"), number), search};
            grow_one_generation(*colony, generation, most_edges);
        }
    }
    EXPECT_GT(fast.starved_tips.all().size(), 20);
    EXPECT_EQ(fast.network.edge_count(), plain.network.edge_count());
    EXPECT_EQ(fast.totals.extension, plain.totals.extension);
    EXPECT_EQ(fast.slots.waiting, plain.slots.waiting);
}

TEST(BranchSlots, OldAndNewAreDrawnInProportionToTheirWeights) {
    constexpr int trials = 20'000;
    int old_ones = 0;
    for (int trial = 0; trial < trials; ++trial) {
        Random random(1, Purpose("slots"), trial);
        BranchSlots slots;
        slots.add_both_sides(0, 0, 0.2, random);
        slots.draw();
        slots.add_both_sides(1, 0, 0.3, random);
        old_ones += slots.draw().node == 0 ? 1 : 0;
    }
    const double share = 0.2 / (0.2 + 2 * 0.3);
    EXPECT_NEAR(old_ones, trials * share, 4 * std::sqrt(trials * share * (1 - share)));
}

}  // namespace
}  // namespace morphogen::hydroid_network
