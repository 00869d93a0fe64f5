#pragma once

#include "core/parameters.hpp"
#include "pde/equations.hpp"

namespace morphogen {

/// What a term may read its settings from.
struct TermInput {
    std::vector<Section> tables;  ///< of each species
    /// The kinetics, built in or typed, give these two.
    std::vector<Expression> rates;
    std::vector<double> default_diffusion;
};

/// Equations in the making. Each term reads its keys, and adds itself.
class EquationBuilder {
public:
    /// Reads where each species lives, and whether it is algebraic.
    EquationBuilder(const std::vector<std::string>& species, const std::vector<Section>& tables,
                    const std::vector<std::string>& data);

    Symbols& symbols() { return *symbols_; }
    const Equations& equations() const { return equations_; }

    /// Lets every term read its keys.
    void read_terms(const TermInput& input);

    void add(TermFactory term) { equations_.terms.push_back(std::move(term)); }
    /// Adds to one species' rate. `root` was built around `typed`.
    void add_source(int species, const Expression& typed, NodeId root, bool acts_on_boundary);
    /// Gives the number by which terms know it.
    int add_place(const TypedPlace& place);

    /// Adds an expression to the symbols. If it is for a species that lives inside, it may not use
    /// the value of one that lives on the boundary.
    NodeId add_for(int species, const Expression& expression);
    std::shared_ptr<const Formulas> formulas_for(int species, std::vector<Expression> expressions);

    /// Of each species; null if it has none.
    std::vector<std::shared_ptr<const Formulas>> velocities;

private:
    std::shared_ptr<Symbols> symbols_;
    Equations equations_;
};

/// What enters through a part of the boundary, per unit of its size and time.
void add_influx(EquationBuilder& builder, int species, int place, const Expression& influx,
                NodeId is_open);
/// Lets a species' velocity carry it out through a part of the boundary.
void add_outflow(EquationBuilder& builder, int species, int place, NodeId is_open);
/// Under uniform growth by `scale`, a boundary stretches less than the tissue within it.
void add_boundary_stretching(EquationBuilder& builder, const Expression& scale);

/// `rates` has a result for each species.
TermFactory source_term(std::shared_ptr<const Formulas> rates, int boundary_species = -1);
TermFactory variable_diffusion_term(int species, std::shared_ptr<const Formulas> diffusivities,
                                    bool may_be_negative);
TermFactory gradient_term(std::shared_ptr<const Formulas> rates);

}  // namespace morphogen
