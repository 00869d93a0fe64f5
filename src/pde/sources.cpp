#include "pde/sources.hpp"

#include "pde/column_math.hpp"

namespace morphogen {
namespace {

bool sources_use_position(const Equations& equations) {
    return std::ranges::any_of(equations.make_terms(), [](const auto& term) {
        return term->is_source() && term->formulas() != nullptr &&
               term->formulas()->uses_position();
    });
}

}  // namespace

Sources::Sources(const Equations& equations)
    : BlockView(*equations.symbols, sources_use_position(equations)),
      terms_(equations.make_terms()),
      rates_(equations.species_count(), block_length) {
    std::erase_if(terms_, [](const auto& term) { return !term->is_source(); });
    for (const auto& term : terms_) {
        if (const Formulas* typed = term->formulas()) {
            formulas_.push_back(typed);
        }
    }
}

void Sources::add_to(std::span<double* const> rates) {
    for (const auto& term : terms_) {
        term->add_sources(state(), rates);
    }
}

void Sources::sum(Addition add, SpeciesColumns& sums) {
    sums.point_at(0, starts_);
    for (double* column : starts_) {
        std::fill_n(column, padded(state().count), 0);
    }
    for (const auto& term : terms_) {
        std::invoke(add, term, state(), starts_);
    }
}

const SpeciesColumns& Sources::finite_sum(Addition add, int columns, SpeciesColumns& sums) {
    if (sums.count() == 0) {
        sums = SpeciesColumns(columns, block_length);
    }
    sum(add, sums);
    for (double* column : starts_) {
        zero_what_is_not_finite(column, state().count);
    }
    return sums;
}

const SpeciesColumns& Sources::rates() {
    sum(&Term::add_sources, rates_);
    return rates_;
}

const SpeciesColumns& Sources::derivatives() {
    return finite_sum(&Term::add_source_derivatives, rates_.count() * rates_.count(), derivatives_);
}

const SpeciesColumns& Sources::rounding_errors() {
    return finite_sum(&Term::add_rounding_errors, rates_.count(), rounding_errors_);
}

}  // namespace morphogen
