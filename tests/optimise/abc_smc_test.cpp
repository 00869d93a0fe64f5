#include "optimise/abc_smc.hpp"

#include <gtest/gtest.h>

#include "core/moments.hpp"
#include "core/random.hpp"

namespace morphogen {
namespace {

using Distance = std::function<double(const Chromosome&, Random&)>;
using Quantity = std::function<double(const Chromosome&)>;

struct Sample {
    std::vector<Chromosome> chromosomes;
    std::vector<double> weights;

    double mean_of(const Quantity& quantity) const {
        double sum = 0;
        for (std::size_t place = 0; place < weights.size(); ++place) {
            sum += weights[place] * quantity(chromosomes[place]);
        }
        return sum;
    }
};

Sample sample_posterior(std::int64_t genes, const Distance& distance, const std::string& keys,
                        std::uint64_t seed) {
    const Input input = Input::from_text(keys);
    Parameters parameters(input);
    const auto search = read_abc_smc(parameters.root(), {genes, 400}).make(seed);
    std::vector<Chromosome> chromosomes;
    std::vector<double> fitness;
    for (int generation = 0; generation < 40 && search->reason_to_stop().empty(); ++generation) {
        const Proposal proposal = search->ask(generation);
        std::vector<Chromosome> next;
        std::vector<double> next_fitness;
        for (const std::size_t place : proposal.elites) {
            next.push_back(chromosomes[place]);
            next_fitness.push_back(fitness[place]);
        }
        for (const Chromosome& chromosome : proposal.newcomers) {
            Random random(seed, Purpose("test"), next.size(), generation);
            next.push_back(chromosome);
            next_fitness.push_back(-distance(chromosome, random));
        }
        chromosomes = next;
        fitness = next_fitness;
        search->tell(chromosomes, fitness);
    }
    return {chromosomes, search->weights()};
}

/// Over many searches, so that a small bias shows.
void expect_means(std::int64_t genes, const Distance& distance, const std::string& keys,
                  const std::vector<std::pair<Quantity, double>>& exact) {
    std::vector<Moments> found(exact.size());
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        const Sample sample = sample_posterior(genes, distance, keys, seed);
        for (std::size_t number = 0; number < exact.size(); ++number) {
            found[number].add(sample.mean_of(exact[number].first));
        }
    }
    for (std::size_t number = 0; number < exact.size(); ++number) {
        EXPECT_NEAR(found[number].mean(), exact[number].second, 4 * found[number].standard_error())
            << number;
        EXPECT_LT(found[number].standard_error(), 0.04 * exact[number].second) << number;
    }
}

// One head in 20 throws makes an even prior Beta(2, 20), which leans on the end of the range.
double heads_off_one(const Chromosome& chance, Random& random) {
    double heads = 0;
    for (int toss = 0; toss < 20; ++toss) {
        heads += random.chance(chance[0]) ? 1 : 0;
    }
    return std::abs(heads - 1);
}

const std::vector<std::pair<Quantity, double>> beta_moments{
    {[](const Chromosome& x) { return x[0]; }, 2.0 / 22},
    {[](const Chromosome& x) { return x[0] * x[0]; }, 2.0 * 3 / (22 * 23)}};

TEST(AbcSmc, GivesTheBetaPosteriorOfACoin) {
    expect_means(1, heads_off_one, "", beta_moments);
}

TEST(AbcSmc, StaysRightWhenItGoesOnAmongTies) {
    const auto never_zero = [](const Chromosome& x, Random& random) {
        return 1 + heads_off_one(x, random);
    };
    expect_means(1, never_zero, "least_acceptance = 0.1", beta_moments);
}

TEST(AbcSmc, GivesANarrowNormalPosteriorWithCorrelatedGenes) {
    // The sum is measured as 1 with a deviation of 0.01, and the difference as 0 with one of 0.1.
    const auto distance = [](const Chromosome& x, Random& random) {
        return std::max(0.8, std::hypot((x[0] + x[1] - 1) / 0.01 + random.normal(),
                                        (x[0] - x[1]) / 0.1 + random.normal()));
    };
    // Taking all within a disc of radius 0.8 widens each variance by 0.8^2 / 4.
    expect_means(2, distance, "threshold = 0.8",
                 {{[](const Chromosome& x) { return x[0]; }, 0.5},
                  {[](const Chromosome& x) { return std::pow(x[0] + x[1] - 1, 2); }, 1.16e-4},
                  {[](const Chromosome& x) { return std::pow(x[0] - x[1], 2); }, 1.16e-2}});
}

TEST(AbcSmc, KeepsTwoPeaksInProportionAndLeavesOutFailures) {
    // The same measurement has twice the slope on the right, and so half the probability.
    const auto distance = [](const Chromosome& x, Random& random) {
        const double predicted = x[0] < 0.5 ? x[0] - 0.2 : 2 * (x[0] - 0.7);
        return x[0] > 0.8 ? NAN : std::abs(predicted + 0.02 * random.normal());
    };
    expect_means(1, distance, "least_acceptance = 0.1",
                 {{[](const Chromosome& x) { return x[0] < 0.5 ? 1 : 0; }, 2.0 / 3}});
}

}  // namespace
}  // namespace morphogen
