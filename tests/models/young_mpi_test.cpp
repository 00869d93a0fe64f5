#include <fmt/format.h>
#include <hwy/targets.h>

#include <array>
#include <bit>
#include <cmath>

#include "core/random.hpp"
#include "lattice/site_coins.hpp"
#include "measure/contacts.hpp"
#include "models/young/rule.hpp"
#include "support/helpers.hpp"

namespace morphogen::young {
namespace {

/// A morphogen in whole hundredths and tenths, so that the plain rule needs no rounding.
struct Decimals {
    std::int64_t radius;     // hundredths
    std::int64_t weight;     // hundredths
    std::int64_t stretch_x;  // tenths
    std::int64_t stretch_y;  // tenths

    Morphogen as_typed() const {
        return {radius / 100.0, weight / 100.0, stretch_x / 10.0, stretch_y / 10.0};
    }
    bool reaches(std::int64_t dx, std::int64_t dy) const {
        const auto square = [](std::int64_t value) { return value * value; };
        return square(1000 * dx * stretch_y) + square(1000 * dy * stretch_x) <=
               square(radius * stretch_x * stretch_y);
    }
    int reach_x() const { return static_cast<int>(radius * stretch_x / 1000); }
    int reach_y() const { return static_cast<int>(radius * stretch_y / 1000); }
};

/// A whole lattice and the rule as the paper words it.
struct PlainSkin {
    LatticeShape shape;
    Decimals activator;
    Decimals inhibitor;
    std::vector<std::uint8_t> cells{};

    int at(std::int64_t x, std::int64_t y) const {
        const std::int64_t wrapped_x = (x % shape.width + shape.width) % shape.width;
        const std::int64_t wrapped_y = (y % shape.height + shape.height) % shape.height;
        const bool inside = shape.periodic || (wrapped_x == x && wrapped_y == y);
        return inside ? cells[wrapped_y * shape.width + wrapped_x] : 0;
    }
    std::int64_t field(std::int64_t x, std::int64_t y) const {
        const int reach_x = std::max(activator.reach_x(), inhibitor.reach_x());
        const int reach_y = std::max(activator.reach_y(), inhibitor.reach_y());
        std::int64_t sum = 0;
        for (int dy = -reach_y; dy <= reach_y; ++dy) {
            for (int dx = -reach_x; dx <= reach_x; ++dx) {
                if (activator.reaches(dx, dy)) {
                    sum += activator.weight * at(x + dx, y + dy);
                } else if (inhibitor.reaches(dx, dy)) {
                    sum += inhibitor.weight * at(x + dx, y + dy);
                }
            }
        }
        return sum;
    }
};

template <class Visit>
void for_each_site(const Rectangle& part, Visit visit) {
    for (std::int64_t y = part.y.begin; y < part.y.end; ++y) {
        for (std::int64_t x = part.x.begin; x < part.x.end; ++x) {
            visit(x, y);
        }
    }
}

PlainSkin speckled(PlainSkin skin, double density) {
    Random random(1, Purpose("speckles"), skin.shape.width, skin.shape.height);
    skin.cells.resize(skin.shape.width * skin.shape.height);
    std::ranges::generate(skin.cells, [&] { return random.chance(density) ? 1 : 0; });
    return skin;
}

/// Gives it weights that cancel on an even skin, so that a miscount by one cell shows.
PlainSkin balanced(PlainSkin skin) {
    skin.activator.weight = skin.inhibitor.weight = 0;
    for_each_site({{-127, 128}, {-127, 128}}, [&](std::int64_t dx, std::int64_t dy) {
        const bool inner = skin.activator.reaches(dx, dy);
        skin.inhibitor.weight -= inner ? 1 : 0;
        skin.activator.weight += !inner && skin.inhibitor.reaches(dx, dy) ? 1 : 0;
    });
    return skin;
}

PlainSkin random_case(int number, std::int64_t largest_radius, std::int64_t most_cells) {
    Random random(1, Purpose("test"), number, largest_radius);
    const auto from = [&](std::int64_t low, std::int64_t high) {
        return low + static_cast<std::int64_t>(random.below(high - low + 1));
    };
    const auto morphogen = [&] {
        const bool stretched = random.chance(0.3);
        return Decimals{
            random.chance(0.3) ? 100 * from(0, largest_radius) : from(0, 100 * largest_radius),
            random.chance(0.3) ? 20 * from(-5, 5) : from(-500, 500), stretched ? from(3, 10) : 10,
            stretched ? from(3, 10) : 10};
    };
    const std::int64_t width = from(1, std::array{4, 70, 1300}[from(0, 2)]);
    PlainSkin skin{
        {width, from(1, std::clamp<std::int64_t>(most_cells / width, 1, 40)), random.chance(0.5)},
        morphogen(),
        morphogen()};
    if (number % 2 == 0) {
        skin.activator.radius = skin.inhibitor.radius * from(30, 80) / 100;
        skin = balanced(skin);
    }
    return speckled(skin, random.chance(0.2) ? 1 : random.uniform());
}

/// This rank's cells, row by row.
template <class Cell>
std::vector<std::uint8_t> cells_of(const Rectangle& piece, Cell cell) {
    std::vector<std::uint8_t> cells;
    for_each_site(piece, [&](auto x, auto y) { cells.push_back(cell(x, y)); });
    return cells;
}

BitLattice distributed(const PlainSkin& plain, int halo) {
    BitLattice skin(plain.shape, halo, world());
    skin.assign_bytes(cells_of(skin.owned(), [&](auto x, auto y) { return plain.at(x, y); }));
    return skin;
}

/// Calls `check` with each instruction set that this processor has.
template <class Check>
void on_every_target(Check check) {
    for (std::int64_t rest = hwy::SupportedTargets(); rest != 0; rest &= rest - 1) {
        const std::int64_t target = rest & -rest;
        SCOPED_TRACE(hwy::TargetName(target));
        hwy::SetSupportedTargetsForTest(target);
        check();
    }
    hwy::SetSupportedTargetsForTest(0);
}

/// The black cells in this rank's rows, with the margins on both sides.
std::int64_t black_bits_in_rows(const BitLattice& skin) {
    const auto [x, y] = skin.owned();
    std::int64_t black = 0;
    for_each_site({{columns_of(x).begin - 1, columns_of(x).end + 1}, y},
                  [&](auto column, auto row) { black += std::popcount(skin.word(column, row)); });
    return black;
}

/// Returns the number of this rank's cells that were tied.
int expect_plain_step_on_every_target(const PlainSkin& plain) {
    const Stencil stencil(plain.activator.as_typed(), plain.inhibitor.as_typed());
    BitLattice now = distributed(plain, Rule(stencil).halo());
    int ties = 0;
    const std::vector<std::uint8_t> expected = cells_of(now.owned(), [&](auto x, auto y) {
        const std::int64_t field = plain.field(x, y);
        ties += field == 0 ? 1 : 0;
        return field == 0 ? plain.at(x, y) : static_cast<int>(field > 0);
    });
    on_every_target([&] {
        Rule rule(stencil);
        BitLattice next(plain.shape, rule.halo(), world());
        bool changed = false;
        now.sweep([&](const Rectangle& part) { changed |= rule.apply(now, next, part); });
        EXPECT_TRUE(next.to_bytes() == expected);
        EXPECT_EQ(changed, expected != now.to_bytes());
        // Writing beside the piece would spoil an open edge.
        EXPECT_EQ(black_bits_in_rows(next), std::ranges::count(expected, 1));
    });
    return ties;
}

TEST(YoungRule, MatchesThePlainRuleOnRandomSizesAndRules) {
    struct Family {
        int largest_radius;
        int most_cells;
        int cases;
    };
    for (const Family family : {Family{3, 5000, 60}, {10, 3000, 80}, {40, 600, 16}, {127, 60, 6}}) {
        for (int number = 0; number < family.cases; ++number) {
            SCOPED_TRACE(fmt::format("case {} of radius {}", number, family.largest_radius));
            expect_plain_step_on_every_target(
                random_case(number, family.largest_radius, family.most_cells));
        }
    }
}

TEST(YoungRule, MatchesThePlainRuleOnManyStripsAndRows) {
    for (const LatticeShape shape :
         {LatticeShape{4200, 5, true}, {5, 4200, false}, {1100, 110, true}, {1024, 60, false}}) {
        expect_plain_step_on_every_target(
            speckled({shape, {150, 100, 10, 10}, {300, -45, 10, 10}}, 0.4));
    }
}

/// Counting has a loop for each number of columns and of binary digits.
TEST(YoungRule, MatchesThePlainRuleWithEveryCountingLoop) {
    for (int half_width = 0; half_width < 24; ++half_width) {
        for (const int half_height : {1, 5, half_width < 16 ? 20 : 90}) {
            SCOPED_TRACE(fmt::format("{} by {}", half_width, half_height));
            const Decimals inhibitor{100, 0, 10 * half_width + 5, 10 * half_height + 5};
            const Decimals activator{60, 0, inhibitor.stretch_x, inhibitor.stretch_y};
            const LatticeShape shape{7, half_height < 90 ? 70 : 19, true};
            expect_plain_step_on_every_target(
                speckled(balanced({shape, activator, inhibitor}), 0.7));
        }
    }
}

/// Flat regions have few cells, yet reach into further words.
TEST(YoungRule, MatchesThePlainRuleAtEveryKindOfReach) {
    for (const int reach : {31, 32, 33, 63, 64, 96, 127}) {
        SCOPED_TRACE(reach);
        const Decimals activator{100, 100, 5 * reach, 10};
        const Decimals inhibitor{100, -100, 10 * reach, 10};
        expect_plain_step_on_every_target(
            speckled({{reach % 2 == 0 ? 512 : 150, 2, reach % 3 == 0}, activator, inhibitor}, 0.5));
    }
}

TEST(YoungRule, KeepsTiesThatFloatingPointMisses) {
    ASSERT_NE(7 - 0.28 * 25, 0);
    const PlainSkin plain = speckled({{90, 60, true}, {230, 100, 10, 10}, {601, -28, 10, 10}}, 0.3);
    EXPECT_GT(world().sum(expect_plain_step_on_every_target(plain)), 20);
}

TEST(Contacts, MatchAPlainCount) {
    for (int number = 0; number < 60; ++number) {
        const PlainSkin plain = random_case(2 * number + 1, 3, 5000);
        std::array<std::int64_t, 3> expected{};
        for_each_site({{0, plain.shape.width}, {0, plain.shape.height}}, [&](auto x, auto y) {
            ++expected[plain.at(x, y) + plain.at((x + 1) % plain.shape.width, y)];
        });
        BitLattice skin = distributed(plain, number % 3);
        skin.sweep([](const Rectangle&) {});  // the halo shares words with the piece
        on_every_target([&] {
            const auto [white_white, white_black, black_black] = count_contacts(skin, world());
            EXPECT_EQ((std::array{white_white, white_black, black_black}), expected);
        });
    }
}

TEST(SiteCoins, FallWithTheirProbabilityAndIndependently) {
    constexpr int count = 400'000;
    constexpr Word even_sites = 0x5555555555555555U;
    for (const double probability : {0.0, 0.001, 0.05, 0.5, 0.7, 1.0}) {
        const SiteCoins coins(probability, 1, Purpose("test"));
        double heads = 0;
        double pairs = 0;
        for (int column = 0; column < count / word_bits; ++column) {
            const Word all = coins.toss(column, 3, ~Word{0});
            ASSERT_EQ(coins.toss(column, 3, even_sites), all & even_sites);
            heads += std::popcount(all);
            pairs += std::popcount(all & (all >> 1U) & even_sites);
        }
        const double both = probability * probability;
        EXPECT_NEAR(heads, count * probability, 4 * std::sqrt(count * (probability - both)));
        EXPECT_NEAR(pairs, count * both / 2, 4 * std::sqrt(count * both * (1 - both) / 2));
    }
}

/// The means of 20,000 patterns from our own earlier prototype, and their spreads.
TEST(Young, HasTheKnownMeanContacts) {
    struct Known {
        const char* weight;
        std::array<double, 3> mean;
        std::array<double, 3> spread;
    };
    constexpr int patterns = 2000;
    const std::array names{"contacts_ww", "contacts_wb", "contacts_bb"};
    for (const Known& known : {Known{"-0.34", {1431.4, 359.0, 709.7}, {22, 20, 20}},
                               Known{"-0.20", {735.0, 328.1, 1436.9}, {28, 25, 33}}}) {
        std::array<double, 3> sums{};
        for (int seed = world().rank(); seed < patterns; seed += world().size()) {
            const auto model =
                build_model(fmt::format("model = 'young'\nseed = {}", seed),
                            {std::string("inhibitor.weight=") + known.weight}, this_rank_alone());
            run_to_end(*model);
            for (std::size_t kind = 0; kind < names.size(); ++kind) {
                sums[kind] += observable(*model, names[kind]);
            }
        }
        for (std::size_t kind = 0; kind < names.size(); ++kind) {
            const double error = known.spread[kind] * std::sqrt(1.0 / patterns + 1.0 / 20000);
            EXPECT_NEAR(world().sum(sums[kind]) / patterns, known.mean[kind], 4 * error);
        }
    }
}

std::unique_ptr<Model> finished_young(const std::vector<std::string>& assignments) {
    auto model = build_model("model = 'young'", assignments);
    run_to_end(*model);
    return model;
}

TEST(Young, ClassifiesAndScoresPatterns) {
    const auto white = finished_young({"activator.weight=-1"});
    EXPECT_EQ(observable(*white, "pattern_class"), 0);
    EXPECT_EQ(observable(*white, "fitness"), 360);
    const auto black = finished_young({"activator.radius=7", "lattice.size=[80, 30]"});
    EXPECT_EQ(observable(*black, "pattern_class"), 1);
    EXPECT_DOUBLE_EQ(observable(*black, "fitness"), 360);
    EXPECT_EQ(observable(*finished_young({}), "pattern_class"), 2);
    EXPECT_EQ(observable(*finished_young({"inhibitor.weight=-0.2"}), "pattern_class"), 3);
}

TEST(Young, TestsStabilityAgainstTheNextStep) {
    const auto early = finished_young({"steps=1"});
    const auto later = finished_young({"steps=2"});
    double change = 0;
    for (const char* name : {"contacts_ww", "contacts_wb", "contacts_bb"}) {
        change += std::abs(observable(*early, name) - observable(*later, name));
    }
    EXPECT_EQ(observable(*early, "contact_change"), change);
    const std::string just_below = fmt::format("stability.threshold={}", change - 1);
    const auto failed = finished_young({"steps=1", just_below});
    EXPECT_EQ(observable(*failed, "fitness"), 0);
    EXPECT_EQ(observable(*failed, "pattern_class"), 4);
    const auto passed = finished_young({"steps=1", fmt::format("stability.threshold={}", change)});
    EXPECT_GT(observable(*passed, "fitness"), 0);
    EXPECT_EQ(
        observable(*finished_young({"steps=1", just_below, "stability.test=false"}), "fitness"),
        observable(*passed, "fitness"));
}

/// The rule clears every cell, so the black share follows b' = (1 - share) b + share noise.
TEST(Young, UpdatesAShareOfCellsWithNoise) {
    const auto model =
        finished_young({"lattice.size=[500, 500]", "lattice.initial_black=1", "steps=3",
                        "activator.weight=-1", "update.share=0.3", "update.noise=0.1"});
    EXPECT_NEAR(observable(*model, "black_percent"), 100 * (0.1 + 0.9 * std::pow(0.7, 3)), 0.4);
}

TEST(Young, RefusesWhatItCannotDo) {
    const auto refuses = [](const std::string& assignment, const std::vector<std::string>& words) {
        return fails_with(ExitCode::bad_input, words, [&] { finished_young({assignment}); });
    };
    EXPECT_TRUE(refuses("lattice.size=[50]", {"lattice.size", "two numbers"}));
    EXPECT_TRUE(refuses("lattice.size=[1e6, 1e6]", {"lattice.size", "memory"}));
    EXPECT_TRUE(refuses("inhibitor.radius=128", {"inhibitor.radius", "127"}));
    EXPECT_TRUE(refuses("inhibitor.stretch_y=30", {"inhibitor.stretch_y", "127"}));
}

}  // namespace
}  // namespace morphogen::young
