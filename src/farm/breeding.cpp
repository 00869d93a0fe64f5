#include "farm/breeding.hpp"

#include <algorithm>
#include <cmath>

namespace morphogen {
namespace {

/// Where each slot ends. Slots cannot be negative, so if a fitness is, all count from the lowest.
std::vector<double> roulette_wheel(const std::vector<double>& fitness) {
    const double floor = std::min(0.0, std::ranges::min(fitness));
    std::vector<double> wheel;
    wheel.reserve(fitness.size());
    double arc = 0;
    for (const double value : fitness) {
        wheel.push_back(arc += value - floor);
    }
    return wheel;
}

std::size_t spin(const std::vector<double>& wheel, Random& random) {
    if (wheel.back() == 0) {
        return random.below(wheel.size());
    }
    const double pointer = random.uniform() * wheel.back();
    return std::upper_bound(wheel.begin(), wheel.end() - 1, pointer) - wheel.begin();
}

std::size_t hold_tournament(const std::vector<double>& fitness, std::int64_t size, Random& random) {
    std::size_t winner = random.below(fitness.size());
    for (std::int64_t round = 1; round < size; ++round) {
        const std::size_t rival = random.below(fitness.size());
        winner = fitness[rival] > fitness[winner] ? rival : winner;
    }
    return winner;
}

}  // namespace

std::vector<std::size_t> select_parents(const std::vector<double>& fitness, std::size_t count,
                                        const EvolutionPlan& plan, Random& random) {
    std::vector<std::size_t> survivors;
    std::vector<double> their_fitness;
    for (std::size_t place = 0; place < fitness.size(); ++place) {
        if (!std::isnan(fitness[place])) {
            survivors.push_back(place);
            their_fitness.push_back(fitness[place]);
        }
    }
    const std::vector<double> wheel = roulette_wheel(their_fitness);
    std::vector<std::size_t> parents(count);
    for (std::size_t& parent : parents) {
        parent = survivors[plan.tournament_size
                               ? hold_tournament(their_fitness, *plan.tournament_size, random)
                               : spin(wheel, random)];
    }
    return parents;
}

void recombine(std::vector<double>& first, std::vector<double>& second, const EvolutionPlan& plan,
               Random& random) {
    if (!plan.crossover_points.empty() && random.chance(plan.recombination_probability)) {
        const std::int64_t cut = plan.crossover_points[random.below(plan.crossover_points.size())];
        std::swap_ranges(first.begin() + cut, first.end(), second.begin() + cut);
    }
}

void mutate(std::vector<double>& chromosome, double probability, const EvolutionPlan& plan,
            Random& random) {
    for (double& gene : chromosome) {
        if (random.chance(probability)) {
            // A move past an end is reflected, so that genes do not pile up there.
            gene =
                plan.mutation_width
                    ? std::abs(std::remainder(gene + *plan.mutation_width * random.normal(), 2.0))
                    : random.uniform();
        }
    }
}

}  // namespace morphogen
