// The mycelium's fast sums against plain loops, and its measures on shapes with known answers.

#include <hwy/targets.h>

#include <cstring>
#include <map>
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
    Colony colony(settings.starts, Rules(settings, 1, 0), this_rank_alone());
    for (int step = 1; step <= 100 && colony.tip_count() < 2000; ++step) {
        const Rules rules(settings, 1, step);
        colony.plan(rules);
        colony.carry_out(rules);
    }
    BigVector<Source> listed;
    colony.list_sources(Rules(settings, 1, 0), listed);
    BigVector<Vector3> sources(listed.size());
    std::ranges::transform(listed, sources.begin(), &Source::position);
    return sources;
}

/// With cells of some hundreds of sources, so that even these few fill many.
Sensor sensor_with_small_cells(const Communicator& ranks) {
    return Sensor(ranks, 4);
}

/// Senses at the first half of the sources, and returns what this rank is told, by tip.
std::map<std::int64_t, Surroundings> sense(Sensor& sensor, const BigVector<Vector3>& sources,
                                           const BigVector<Vector3>& headings, const Senses& senses,
                                           const Communicator& ranks) {
    for (const std::int64_t id : Deal(ranks).ids_here(std::ssize(sources))) {
        sensor.sources.push_back(
            {sources[id], static_cast<std::int32_t>(id), 2 * id < std::ssize(sources)});
        if (!headings.empty()) {
            sensor.headings.push_back(headings[id]);
        }
    }
    std::map<std::int64_t, Surroundings> found;
    sensor.sense(senses, [&](std::span<const Sensed> batch) {
        for (const auto& [tip, around] : batch) {
            EXPECT_TRUE(Deal(ranks).is_here(tip) && found.emplace(tip, around).second);
        }
    });
    EXPECT_EQ(ranks.sum(std::ssize(found)), (std::ssize(sources) + 1) / 2);
    return found;
}

BigVector<Vector3> random_headings(std::size_t count) {
    const Settings settings = settings_of("");
    BigVector<Vector3> headings(count);
    for (std::int32_t id = 0; id < std::ssize(headings); ++id) {
        headings[id] = Rules(settings, 1, 0).random_direction(id);
    }
    return headings;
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
             bool fused = false, bool has_small_cells = true) {
    Sensor sensor = has_small_cells ? sensor_with_small_cells(world()) : Sensor(world());
    for (const auto& [tip, found] : sense(sensor, sources, {}, senses, world())) {
        check(found, plain_sum(sources[tip], sources, senses.neighbour_radius, fused));
    }
    std::int64_t work = 0;
    for (const HeldCells::Cell& cell : sensor.held().cells) {
        work += cell.own_probes.size();
    }
    if (senses.uses(Senses::Field::direct)) {
        EXPECT_LT(world().max(work) - world().min(work), 64) << "the shares are uneven";
    }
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

TreeError tree_error(const BigVector<Vector3>& sources, double opening_angle,
                     bool has_small_cells = false) {
    TreeError mine;
    const double tips = std::ceil(static_cast<double>(sources.size()) / 2);
    compare(
        sources, {Senses::Field::tree, opening_angle},
        [&](const Surroundings& found, const Surroundings& plain) {
            const double error = std::abs(found.field / plain.field - 1);
            mine.mean += error / tips;
            mine.worst = std::max(mine.worst, error);
            mine.mean_degrees += norm(unit_or(found.push, {}) - unit_or(plain.push, {})) * 180 /
                                 std::numbers::pi / tips;
        },
        false, has_small_cells);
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

TEST(MyceliumSums, TheErrorInAColonyIsAsStatedWithManyCellsToo) {
    for (const auto& sources : {grown_sources(false), grown_sources(true)}) {
        const TreeError in_cells = tree_error(sources, default_opening_angle, true);
        EXPECT_LT(in_cells.mean, 0.005);
        EXPECT_LT(in_cells.worst, 0.03);
        EXPECT_LT(in_cells.mean_degrees, 1);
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
    const BigVector<Vector3> headings = random_headings(sources.size());
    const Senses senses{.opening_angle = angle, .long_range = method, .alignment_radius = radius};
    Sensor sensor = sensor_with_small_cells(world());
    double chords = 0;
    for (const auto& [tip, found] : sense(sensor, sources, headings, senses, world())) {
        const Surroundings plain = plain_tropic_sums(sources[tip], sources, headings, radius);
        EXPECT_LT(norm(found.headings - plain.headings), 1e-8);
        EXPECT_LT(norm(found.from_axes - plain.from_axes), 1e-8);
        chords += norm(unit_or(found.from_colony, {}) - unit_or(plain.from_colony, {}));
    }
    const double tips = std::ceil(static_cast<double>(sources.size()) / 2);
    return world().sum(chords) / tips * 180 / std::numbers::pi;
}

TEST(MyceliumSums, APartOfTheTreeGivesTheBitsOfTheWhole) {
    BigVector<Vector3> sources = random_headings(30'000);  // a hollow ball
    std::fill_n(sources.begin() + 9000, 2000, sources.front());
    const BigVector<Vector3> headings = random_headings(sources.size());
    for (const Senses& senses :
         std::vector<Senses>{{Senses::Field::tree, 0.5, 0.05, 40, Senses::Field::tree, 0.03},
                             {.neighbour_radius = 0.08, .enough_neighbours = 1000}}) {
        Sensor alone = sensor_with_small_cells(this_rank_alone());
        Sensor shared = sensor_with_small_cells(world());
        const auto whole = sense(alone, sources, headings, senses, this_rank_alone());
        for (const auto& [tip, found] : sense(shared, sources, headings, senses, world())) {
            ASSERT_EQ(std::memcmp(&found, &whole.at(tip), sizeof found), 0) << tip;  // NOLINT
        }
        EXPECT_LT(shared.held().sources.size(), 30'000 * (1.0 / world().size() + 0.3));
    }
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
                tip.link_length = grown;
                const bool now = Rules(settings, 1, 1).decide(0, tip, {}).branches;
                ASSERT_EQ(now, Rules(settings, 1, 2).decide(0, tip, {}).branches);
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
        const HortonOrders orders(links, Deal(this_rank_alone()));
        EXPECT_EQ(orders.of_link.front(), 5);
        EXPECT_NEAR(orders.branching_ratio(), forks, 1e-12);
        EXPECT_NEAR(orders.length_ratio(), 2.5, 1e-12);
    }
}

TEST(Horton, SideBranchesAndLinksWithoutLengthRaiseNoOrder) {
    // A stem with a side branch and a bud, which forks into ends of 4 and 7.
    const HortonOrders comb(
        std::vector<Link>{
            {Link::no_parent, 1}, {0, 1}, {0, 2}, {2, 0}, {2, 3}, {4, 4}, {4, 0}, {6, 7}, {6, 0}},
        Deal(this_rank_alone()));
    EXPECT_EQ(comb.of_link, (std::vector{2, 1, 2, 0, 2, 1, 1, 1, 0}));
    EXPECT_EQ(comb.branches, (std::vector<double>{3, 1}));
    EXPECT_EQ(comb.mean_lengths, (std::vector<double>{4, 1 + 2 + 3 + 7}));
    EXPECT_TRUE(
        std::isnan(HortonOrders(std::vector<Link>{{Link::no_parent, 5}}, Deal(this_rank_alone()))
                       .length_ratio()));
}

TEST(Horton, RanksThatShareATreeFindWhatOneDoes) {
    std::vector<Link> links(3);
    std::vector<std::int32_t> ends{0, 1, 2};
    Random random(1, Purpose("test"), 0);
    while (links.size() < 6000) {
        std::int32_t& end = ends[random.below(ends.size())];
        const std::int32_t parent = std::exchange(end, static_cast<std::int32_t>(links.size()));
        ends.push_back(static_cast<std::int32_t>(links.size()) + 1);
        for (int side = 0; side < 2; ++side) {
            links.push_back({parent, std::max(0.0, random.uniform(-0.2, 1))});
        }
    }
    const Deal deal(world());
    const HortonOrders whole(links, Deal(this_rank_alone()));
    std::vector<Link> own;
    std::vector<std::int32_t> own_orders;
    for (const std::int64_t id : deal.ids_here(std::ssize(links))) {
        own.push_back(links[id]);
        own_orders.push_back(whole.of_link[id]);
    }
    const HortonOrders shared(own, deal);
    EXPECT_EQ(shared.of_link, own_orders);
    EXPECT_EQ(shared.branches, whole.branches);
    EXPECT_EQ(shared.mean_lengths, whole.mean_lengths);
    EXPECT_GT(whole.branches.size(), 4);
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
