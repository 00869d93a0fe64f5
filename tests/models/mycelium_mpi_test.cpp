// The mycelium's fast sums against plain loops, and its measures on shapes with known answers.

#include <hwy/targets.h>

#include <numbers>

#include "measure/box_counting.hpp"
#include "models/mycelium/colony.hpp"
#include "support/helpers.hpp"

namespace morphogen::mycelium {
namespace {

Settings settings_of(const std::string& toml) {
    const Input input = Input::from_text(toml, "test");
    Parameters parameters(input);
    Settings settings = read_settings(parameters.root());
    parameters.finish();
    return settings;
}

/// Tips and then branch points, of a dense colony of about 2000 tips.
BigVector<Vector3> grown_sources(bool plate) {
    Settings settings = settings_of("stage = [{persistence = 0.1, branch_below_field = 3}]");
    settings.plate = plate;
    Colony colony(settings.starts, Rules(settings, 1, 0), world());
    for (int step = 1; step <= 100 && colony.tips().size() < 2000; ++step) {
        const Rules rules(settings, 1, step);
        colony.plan(rules);
        colony.carry_out(rules);
    }
    BigVector<Vector3> sources;
    colony.list_sources(sources);
    return sources;
}

Surroundings plain_sum(const Vector3& place, const BigVector<Vector3>& sources, double radius,
                       bool fused) {
    const auto multiply_add = [&](double a, double b, double c) {
        return fused ? std::fma(a, b, c) : a * b + c;
    };
    Surroundings sum;
    for (const Vector3& source : sources) {
        const Vector3 away = place - source;
        const double square =
            multiply_add(away.z, away.z, multiply_add(away.y, away.y, away.x * away.x));
        const double each = square > 1e-18 ? 1 / square : 0;
        sum.neighbours += square < radius * radius ? 1 : 0;
        sum.field += each;
        for (const auto axis : axes) {
            sum.push.*axis = multiply_add(each * each, away.*axis, sum.push.*axis);
        }
    }
    return sum;
}

/// Senses at the first half of the sources, and gives `check` this rank's, each with its plain sum.
template <class Check>
void compare(const BigVector<Vector3>& sources, const Senses& senses, const Check& check,
             bool fused = false) {
    Sensor sensor(world());
    sensor.sources = sources;
    BigVector<Probe>& probes = sensor.probes;
    for (std::int32_t tip = 0; 2 * tip < std::ssize(sources); ++tip) {
        probes.push_back({sources[tip], tip});
    }
    std::int64_t mine = 0;
    sensor.sense(senses, [&](std::int64_t place, const Surroundings& found) {
        check(found,
              plain_sum(sources[probes[place].tip], sources, senses.neighbour_radius, fused));
        ++mine;
    });
    EXPECT_EQ(world().sum(mine), std::ssize(probes));
    EXPECT_LT(world().max(mine) - world().min(mine), 64) << "the shares are uneven";
}

/// On a small lattice, so that many coincide and many lie exactly at a whole radius.
BigVector<Vector3> lattice_sources(int count) {
    Random random(1, Purpose("test"), count);
    BigVector<Vector3> sources(count);
    for (Vector3& source : sources) {
        for (const auto axis : axes) {
            source.*axis = static_cast<double>(random.below(9));
        }
    }
    return sources;
}

TEST(MyceliumSums, EveryVectorWidthGivesThePlainLoopsBits) {
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        // No kind of SSE can fuse, and which kinds there are depends on Highway's version.
        const bool fused = (target & (HWY_EMU128 | HWY_SCALAR)) == 0 &&
                           !std::string_view(hwy::TargetName(target)).starts_with("SS");
        for (const int count : {1, 2, 17, 65, 700}) {
            compare(
                lattice_sources(count), {Senses::Field::direct, 0, 3, 1000},
                [&](const Surroundings& found, const Surroundings& plain) {
                    EXPECT_EQ(found.field, plain.field) << hwy::TargetName(target);
                    EXPECT_EQ(found.push, plain.push);
                    EXPECT_EQ(found.neighbours, plain.neighbours);
                },
                fused);
        }
    }
    hwy::SetSupportedTargetsForTest(0);
}

TEST(MyceliumSums, NeighbourCountsAreExactUpToEnough) {
    const BigVector<Vector3> sources = lattice_sources(2000);
    for (const double radius : {0.5, 5.0, 9.0, 100.0}) {
        for (const std::int64_t enough : {3, 900}) {
            compare(sources, {Senses::Field::none, 0, radius, enough},
                    [&](const Surroundings& found, const Surroundings& plain) {
                        EXPECT_EQ(found.neighbours, std::min(plain.neighbours, enough));
                    });
        }
    }
}

struct TreeError {
    double mean = 0;
    double worst = 0;
    double mean_degrees = 0;
};

TreeError tree_error(const BigVector<Vector3>& sources, double opening_angle) {
    TreeError mine;
    const double tips = std::ceil(static_cast<double>(sources.size()) / 2);
    compare(sources, {Senses::Field::tree, opening_angle},
            [&](const Surroundings& found, const Surroundings& plain) {
                const double error = std::abs(found.field / plain.field - 1);
                mine.mean += error / tips;
                mine.worst = std::max(mine.worst, error);
                mine.mean_degrees += norm(unit_or(found.push, {}) - unit_or(plain.push, {})) * 180 /
                                     std::numbers::pi / tips;
            });
    return {world().sum(mine.mean), world().max(mine.worst), world().sum(mine.mean_degrees)};
}

TEST(MyceliumSums, TheTreesErrorIsAsStatedAndFallsWithTheAngle) {
    for (const auto& sources : {grown_sources(false), grown_sources(true), lattice_sources(4000)}) {
        const TreeError usual = tree_error(sources, default_opening_angle);
        EXPECT_LT(usual.mean, 0.005);
        EXPECT_LT(usual.worst, 0.03);
        EXPECT_LT(usual.mean_degrees, 1);
        EXPECT_LT(tree_error(sources, default_opening_angle / 2).mean, usual.mean / 3);
    }
}

/// The sums behind the tropisms, in plain loops.
Surroundings plain_tropic_sums(const Vector3& place, const BigVector<Vector3>& sources,
                               const BigVector<Vector3>& headings, double radius) {
    Surroundings sum;
    for (std::size_t index = 0; index < sources.size(); ++index) {
        const Vector3 away = place - sources[index];
        const Vector3& heading = headings[index];
        if (norm(away) > 1e-9) {
            const double weight = squared(away) < radius * radius ? 1 / squared(away) : 0;
            sum.from_colony = sum.from_colony + away / (norm(away) * std::sqrt(norm(away)));
            sum.headings = sum.headings + weight * heading;
            sum.from_axes = sum.from_axes + weight * (away - dot(away, heading) * heading);
        }
    }
    return sum;
}

/// Requires exact alignment, and gives the mean error in degrees of the long-range direction.
double long_range_error(const BigVector<Vector3>& sources, Senses::Field method, double angle) {
    constexpr double radius = 5;
    const Settings settings = settings_of("");
    Sensor sensor(world());
    sensor.sources = sources;
    for (std::int32_t id = 0; id < std::ssize(sources); ++id) {
        sensor.headings.push_back(Rules(settings, 1, 0).random_direction(id));
        if (2 * id < std::ssize(sources)) {
            sensor.probes.push_back({sources[id], id});
        }
    }
    double chords = 0;
    sensor.sense({.opening_angle = angle, .long_range = method, .alignment_radius = radius},
                 [&](std::int64_t place, const Surroundings& found) {
                     const Surroundings plain = plain_tropic_sums(sensor.probes[place].position,
                                                                  sources, sensor.headings, radius);
                     EXPECT_LT(norm(found.headings - plain.headings), 1e-8);
                     EXPECT_LT(norm(found.from_axes - plain.from_axes), 1e-8);
                     chords +=
                         norm(unit_or(found.from_colony, {}) - unit_or(plain.from_colony, {}));
                 });
    return world().sum(chords) / static_cast<double>(sensor.probes.size()) * 180 / std::numbers::pi;
}

TEST(MyceliumSums, TropismsAgreeWithPlainLoopsAtEveryVectorWidth) {
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        for (const int count : {1, 17, 700}) {
            EXPECT_LT(long_range_error(lattice_sources(count), Senses::Field::direct, 0), 1e-9);
        }
    }
    hwy::SetSupportedTargetsForTest(0);
}

TEST(MyceliumSums, TheTreesLongRangeErrorIsAsStatedAndFallsWithTheAngle) {
    for (const auto& sources : {grown_sources(false), grown_sources(true)}) {
        const double usual = long_range_error(sources, Senses::Field::tree, default_opening_angle);
        EXPECT_LT(usual, 1);
        EXPECT_LT(long_range_error(sources, Senses::Field::tree, default_opening_angle / 2),
                  usual / 3);
    }
}

TEST(MyceliumRules, BranchSpacingIsGammaDistributed) {
    // P(spacing < x) for a mean of 10: chi-squared for shape 1/2, and Erlang's for shape 2.
    const auto chi_squared = [](double x) { return std::erf(std::sqrt(x / 20)); };
    const auto erlang = [](double x) { return 1 - std::exp(-x / 5) * (1 + x / 5); };
    constexpr int links = 10'000;
    for (const double shape : {0.5, 2.0}) {
        Settings settings = settings_of("stage = [{branch_spacing = 10}]");
        settings.stages[0].branch_spacing_shape = shape;
        for (const double grown : {2.0, 10.0, 25.0}) {
            double branched = 0;
            for (int link = 0; link < links; ++link) {
                Tip tip;
                tip.link = link;
                const bool now = Rules(settings, 1, 1).decide(0, tip, {0, grown}, {}).branches;
                ASSERT_EQ(now, Rules(settings, 1, 2).decide(0, tip, {0, grown}, {}).branches);
                branched += now ? 1 : 0;
            }
            EXPECT_NEAR(branched / links, shape < 1 ? chi_squared(grown) : erlang(grown), 0.02);
        }
    }
}

/// Each link ends in `forks` others. Lengths make a branch of order n, in Horton's
/// sense, 2.5^(n-1).
void add_even_tree(std::vector<Link>& links, std::int32_t parent, int order, int forks) {
    const auto self = static_cast<std::int32_t>(links.size());
    links.push_back({parent, order == 1 ? 1 : 1.5 * std::pow(2.5, order - 2)});
    for (int fork = 0; order > 1 && fork < forks; ++fork) {
        add_even_tree(links, self, order - 1, forks);
    }
}

TEST(Horton, AnEvenTreeHasItsRatios) {
    for (const int forks : {2, 3}) {
        std::vector<Link> links;
        add_even_tree(links, Link::no_parent, 5, forks);
        const HortonOrders orders(links);
        EXPECT_EQ(orders.of_link.front(), 5);
        EXPECT_NEAR(orders.branching_ratio(), forks, 1e-12);
        EXPECT_NEAR(orders.length_ratio(), 2.5, 1e-12);
    }
}

TEST(Horton, SideBranchesAndLinksWithoutLengthRaiseNoOrder) {
    // A stem with a side branch and a bud, which forks into ends of 4 and 7.
    const HortonOrders comb(std::vector<Link>{
        {Link::no_parent, 1}, {0, 1}, {0, 2}, {2, 0}, {2, 3}, {4, 4}, {4, 0}, {6, 7}, {6, 0}});
    EXPECT_EQ(comb.of_link, (std::vector{2, 1, 2, 0, 2, 1, 1, 1, 0}));
    EXPECT_EQ(comb.branches, (std::vector<double>{3, 1}));
    EXPECT_EQ(comb.mean_lengths, (std::vector<double>{4, 1 + 2 + 3 + 7}));
    EXPECT_TRUE(std::isnan(HortonOrders(std::vector<Link>{{Link::no_parent, 5}}).length_ratio()));
}

TEST(Gyration, ARodAndATiltedCross) {
    const std::array<Vector3, 3> arms{Vector3{1, 2, 2} / 3, Vector3{2, 1, -2} / 3,
                                      Vector3{2, -2, 1} / 3};
    const std::array lengths{6.0, 3.0, 1.0};
    Gyration shape;
    for (int arm = 0; arm < 3; ++arm) {
        shape.add(Vector3{5, -1, 2} - lengths[arm] / 2 * arms[arm], arms[arm], lengths[arm]);
        for (int axis = 0; axis < 3; ++axis) {
            const double variance = std::pow(lengths[axis], 3) / 12 / shape.length();
            EXPECT_NEAR(shape.principal_axes()[axis], axis <= arm ? std::sqrt(variance) : 0, 1e-6);
        }
    }
}

using View = BoxCounter::View;

TEST(BoxCounting, ASlantedLineEntersABoxAtEachWall) {
    BoxCounter boxes(1);
    boxes.add({7.3, -3.6, 2.9}, {-0.5, 0.2, 0.1});  // on every rank, and counted once
    EXPECT_EQ(boxes.counts(2, View::in_space, world()), (std::vector<double>{15, 8}));
    EXPECT_EQ(boxes.counts(2, View::along_z, world()), (std::vector<double>{13, 7}));
}

TEST(BoxCounting, ACubeAndSierpinskisTriangleHaveTheirDimensions) {
    constexpr int side = 16;
    BoxCounter cube(1);
    BoxCounter triangle(1);
    for (int site = world().rank(); site < side * side; site += world().size()) {
        const auto [row, column] = std::div(site, side);
        const Vector3 foot{column - 7.5, row - 7.5, -7.5};
        cube.add(foot, foot + Vector3{0, 0, side - 1});
        if ((row & column) == 0) {
            triangle.add(foot, foot);
        }
    }
    EXPECT_NEAR(cube.dimension(4, View::in_space, world()), 3, 1e-12);
    EXPECT_NEAR(cube.dimension(4, View::along_z, world()), 2, 1e-12);
    EXPECT_NEAR(triangle.dimension(4, View::in_space, world()), std::log2(3), 1e-12);
}

}  // namespace
}  // namespace morphogen::mycelium
