// Prints how many evaluations CMA-ES needs to bring a standard function below 1e-8, for each seed.
// Usage: count_evaluations FUNCTION GENES SEEDS

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "optimise/cma_es.hpp"

namespace morphogen {
namespace {

using Numbers = std::vector<double>;
using Function = double (*)(const Numbers&);

double sum_over(const Numbers& x, const std::function<double(std::size_t, double share)>& term) {
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
        sum += term(i, static_cast<double>(i) / static_cast<double>(x.size() - 1));
    }
    return sum;
}

double sphere(const Numbers& x) {
    return sum_over(x, [&](auto i, double) { return std::pow(x[i] - 1, 2); });
}

double ellipsoid(const Numbers& x) {
    return sum_over(x, [&](auto i, double s) { return std::pow(1e6, s) * std::pow(x[i] - 1, 2); });
}

/// Schwefel's problem 1.2, whose axes are not those of the genes.
double schwefel(const Numbers& x) {
    double running = 0;
    return sum_over(x, [&](auto i, double) { return std::pow(running += x[i] - 1, 2); });
}

double rosenbrock(const Numbers& x) {
    return sum_over(x, [&](auto i, double) {
        return i == 0 ? 0
                      : 100 * std::pow(x[i] - x[i - 1] * x[i - 1], 2) + std::pow(x[i - 1] - 1, 2);
    });
}

/// The genes range from -5 to 5.
double evaluations_needed(Function function, std::int64_t genes, std::uint64_t seed) {
    const Input input = Input::from_text("tolerance = 1e-13");
    Parameters parameters(input);
    const auto search =
        read_cma_es(parameters.root(), {genes, cma_es_population(genes)}).make(seed);
    double evaluations = 0;
    for (int generation = 0; generation < 3000 && search->reason_to_stop().empty(); ++generation) {
        const std::vector<Chromosome> chromosomes = search->ask(generation).newcomers;
        Numbers fitness;
        for (Numbers x : chromosomes) {
            std::ranges::transform(x, x.begin(), [](double gene) { return 10 * gene - 5; });
            fitness.push_back(-function(x));
            ++evaluations;
        }
        if (std::ranges::max(fitness) > -1e-8) {
            return evaluations;
        }
        search->tell(chromosomes, fitness);
    }
    return INFINITY;
}

}  // namespace
}  // namespace morphogen

int main(int /*count*/, char** words) {
    using namespace morphogen;
    const std::map<std::string, Function> functions{{"sphere", sphere},
                                                    {"ellipsoid", ellipsoid},
                                                    {"schwefel", schwefel},
                                                    {"rosenbrock", rosenbrock}};
    for (int seed = 0; seed < std::stoi(words[3]); ++seed) {
        fmt::print("{}\n", evaluations_needed(functions.at(words[1]), std::stoi(words[2]), seed));
    }
}
