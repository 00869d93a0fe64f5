#include <algorithm>

#include "optimise/abc_smc.hpp"
#include "optimise/cma_es.hpp"
#include "optimise/genetic.hpp"

namespace morphogen {

const OptimiserType& read_optimiser_type(const Section& table) {
    // The first is the default.
    static const std::vector<OptimiserType> types{
        {"genetic", read_genetic, [](std::int64_t) -> std::int64_t { return 60; }, 40},
        {"cma_es", read_cma_es, cma_es_population, 500},
        {"abc_smc", read_abc_smc, [](std::int64_t) -> std::int64_t { return 1000; }, 40, true},
    };
    std::vector<std::string> names(types.size());
    std::ranges::transform(types, names.begin(), &OptimiserType::name);
    const std::string name = table.choice(
        "method", names,
        "The search is a genetic algorithm, or CMA-ES, which fits real numbers in far fewer runs. "
        "ABC-SMC gives the distribution of the genes that could have led a random model to the "
        "data.");
    return *std::ranges::find(types, name, &OptimiserType::name);
}

}  // namespace morphogen
