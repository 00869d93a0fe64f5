#include "core/random.hpp"

#include <gtest/gtest.h>

#include <array>
#include <set>

namespace morphogen {
namespace {

constexpr Purpose testing_purpose("testing");
constexpr int draws = 200000;

// From numpy.random.Philox with the same key and counter. Stored results depend on these.
TEST(Random, MatchesAnIndependentPhilox) {
    Random random(7, testing_purpose, 11, 13);
    std::array<std::uint64_t, 5> words{};
    for (std::uint64_t& word : words) {
        word = random.bits();
    }
    EXPECT_EQ(words[0], 0xd3a641424d079df8U);
    EXPECT_EQ(words[4], 0x43acf4538ee965e9U);
}

TEST(Random, EveryPartOfTheKeyMatters) {
    const std::set<std::uint64_t> firsts{
        Random(1, testing_purpose, 2, 3).bits(), Random(2, testing_purpose, 2, 3).bits(),
        Random(1, Purpose("other"), 2, 3).bits(), Random(1, testing_purpose, 3, 3).bits(),
        Random(1, testing_purpose, 2, 2).bits()};
    EXPECT_EQ(firsts.size(), 5U);
}

// Each bound is five standard errors.
TEST(Random, DistributionsHaveTheirMoments) {
    double uniform_sum = 0;
    double normal_sum = 0;
    double normal_squares = 0;
    std::array<int, 3> counts{};
    for (int id = 0; id < draws; ++id) {
        Random random(1, testing_purpose, id);
        uniform_sum += random.uniform(2, 4);
        const double normal = random.normal();
        normal_sum += normal;
        normal_squares += normal * normal;
        ++counts.at(random.below(3));
    }
    EXPECT_NEAR(uniform_sum / draws, 3, 5 * std::sqrt(1.0 / 3 / draws));
    EXPECT_NEAR(normal_sum / draws, 0, 5 * std::sqrt(1.0 / draws));
    EXPECT_NEAR(normal_squares / draws, 1, 5 * std::sqrt(2.0 / draws));
    for (const int count : counts) {
        EXPECT_NEAR(count, draws / 3.0, 5 * std::sqrt(draws * 2.0 / 9));
    }
}

}  // namespace
}  // namespace morphogen
