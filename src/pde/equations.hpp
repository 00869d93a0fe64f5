#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pde/terms/term.hpp"

namespace morphogen {

using TermFactory = std::function<std::unique_ptr<Term>()>;

/// A part of a mesh, as the user gave it.
struct TypedPlace {
    std::string where;  ///< its name, unless there is a region
    std::optional<Expression> region{};
    std::string origin{};
};

/// The number of the place that is all of the boundary.
constexpr int whole_boundary = 0;

/// The equations of some species, apart from any mesh.
struct Equations {
    std::vector<std::string> species;
    std::shared_ptr<const Symbols> symbols;
    /// For each species: whether 0 stands in place of du/dt.
    std::vector<bool> is_algebraic;
    /// The parts of the boundary that the terms speak of by number.
    std::vector<TypedPlace> places{{"boundary"}};
    std::vector<TermFactory> terms{};
    /// What a uniform state needs to know of the domain.
    Surroundings surroundings{};

    int species_count() const { return static_cast<int>(species.size()); }
    int home_of(int one) const { return symbols->homes[one]; }
    std::vector<std::unique_ptr<Term>> make_terms() const;
    /// Of each species, summed over all terms.
    std::vector<double> diffusivities() const;
    /// For each species: whether any term says yes.
    std::vector<bool> any_term(bool (Term::*question)(int) const) const;

    bool has(DerivedField::Kind kind) const;
    bool has_algebraic_species() const { return std::ranges::count(is_algebraic, true) > 0; }
    bool has_flows() const;
    /// Whether they are reactions and constant diffusion alone.
    bool is_plain() const;
};

}  // namespace morphogen
