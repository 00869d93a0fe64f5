#include "optimise/optimiser.hpp"

#include <algorithm>
#include <numeric>

namespace morphogen {

std::vector<std::size_t> ranking_of(std::span<const double> fitness) {
    std::vector<std::size_t> places(fitness.size());
    std::iota(places.begin(), places.end(), 0);
    std::ranges::stable_sort(places, is_fitter, [&](auto place) { return fitness[place]; });
    return places;
}

}  // namespace morphogen
