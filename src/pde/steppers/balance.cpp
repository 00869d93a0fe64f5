#include "pde/steppers/balance.hpp"

#include <cmath>

#include "solvers/dense.hpp"

namespace morphogen {

std::vector<double> Balance::sums_of(std::span<const double> rows) const {
    std::vector<double> sums(problem_.species_count());
    for (std::size_t first = 0; first < rows.size(); first += sums.size()) {
        for (std::size_t species = 0; species < sums.size(); ++species) {
            sums[species] += row_weights_[first + species] * rows[first + species];
        }
    }
    problem_.mesh().ranks.sum_each<double>(sums);
    return sums;
}

void Balance::prepare(const ImplicitEquations& equations, std::span<const double> unknowns) {
    const int count = problem_.species_count();
    row_weights_ = equations.row_weights();
    shapes_.resize(unknowns.size());
    product_.resize(unknowns.size());
    // Unknowns are of size 1. The floor serves a species that is absent so far.
    std::ranges::transform(
        unknowns, row_weights_, shapes_.begin(),
        [](double value, double weight) { return weight > 0 ? std::abs(value) + 1e-30 : 0; });
    inverse_.clear();
    std::vector<double> one_shape(unknowns.size());
    for (int species = 0; species < count; ++species) {
        std::ranges::fill(one_shape, 0);
        for (std::size_t at = species; at < unknowns.size(); at += count) {
            one_shape[at] = shapes_[at];
        }
        solver_.multiply(one_shape, product_);
        std::vector<double> column = sums_of(product_);
        column[species] = column[species] == 0 ? 1 : column[species];  // it has no free rows
        inverse_.insert(inverse_.end(), column.begin(), column.end());
    }
    invert({inverse_.data(), count, count, count});
}

void Balance::apply(std::span<const double> right_side, std::span<double> solution) {
    const int count = problem_.species_count();
    solver_.multiply(solution, product_);
    std::ranges::transform(right_side, product_, product_.begin(), std::minus());
    std::vector<double> missing = sums_of(product_);
    std::vector<double> sizes(count);
    add_product({inverse_.data(), count, count, count}, as_column(missing.data(), count),
                as_column(sizes.data(), count));
    for (int species = 0; species < count; ++species) {
        for (std::size_t at = species; std::isfinite(sizes[species]) && at < solution.size();
             at += count) {
            solution[at] += sizes[species] * shapes_[at];
        }
    }
}

}  // namespace morphogen
