#include "pde/equations.hpp"

namespace morphogen {

std::vector<std::unique_ptr<Term>> Equations::make_terms() const {
    std::vector<std::unique_ptr<Term>> made(terms.size());
    std::ranges::transform(terms, made.begin(), [](const TermFactory& make) { return make(); });
    return made;
}

std::vector<double> Equations::diffusivities() const {
    std::vector<double> sums(species.size());
    for (const auto& term : make_terms()) {
        for (int one = 0; one < species_count(); ++one) {
            sums[one] += term->diffusivity(one);
        }
    }
    return sums;
}

std::vector<bool> Equations::any_term(bool (Term::*question)(int) const) const {
    std::vector<bool> answers(species.size());
    for (const auto& term : make_terms()) {
        for (int one = 0; one < species_count(); ++one) {
            answers[one] = answers[one] || std::invoke(question, term, one);
        }
    }
    return answers;
}

bool Equations::has(DerivedField::Kind kind) const {
    return std::ranges::count(symbols->fields(), kind, &DerivedField::kind) > 0;
}

bool Equations::has_flows() const {
    return std::ranges::any_of(make_terms(),
                               [](const auto& term) { return term->flows() != nullptr; });
}

bool Equations::is_plain() const {
    return symbols->fields().empty() && !has_algebraic_species() && !has_flows();
}

}  // namespace morphogen
