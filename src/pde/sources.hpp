#pragma once

#include "pde/block_view.hpp"
#include "pde/equations.hpp"

namespace morphogen {

/// The sum of all terms' sources, at the block of nodes that was last looked at.
class Sources : public BlockView {
public:
    explicit Sources(const Equations& equations);

    std::span<const Formulas* const> formulas() const { return formulas_; }

    void add_to(std::span<double* const> rates);
    /// Each of these lasts until it is called again. A derivative or rounding error that is not
    /// finite counts as 0.
    const SpeciesColumns& rates();
    const SpeciesColumns& derivatives();  ///< laid out as in Term
    const SpeciesColumns& rounding_errors();

private:
    using Addition = void (Term::*)(const LocalState&, std::span<double* const>);
    void sum(Addition add, SpeciesColumns& sums);
    const SpeciesColumns& finite_sum(Addition add, int columns, SpeciesColumns& sums);

    std::vector<std::unique_ptr<Term>> terms_;
    std::vector<const Formulas*> formulas_;
    SpeciesColumns rates_;
    SpeciesColumns derivatives_;
    SpeciesColumns rounding_errors_;
    std::vector<double*> starts_;
};

}  // namespace morphogen
