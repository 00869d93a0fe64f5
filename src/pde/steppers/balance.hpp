#pragma once

#include "pde/steppers/implicit_equations.hpp"
#include "solvers/linear_solver.hpp"

namespace morphogen {

/// Makes an approximate solution of a step's linear system conserve amounts as the exact one does.
///
/// What a species' rows miss by, summed over the mesh, is an amount made from nothing. Scaling each
/// species a little brings those sums to zero, and takes no value below zero. All calls are
/// collective.
class Balance {
public:
    /// Both must outlive this.
    Balance(const Problem& problem, LinearSolver& solver) : problem_(problem), solver_(solver) {}

    /// To be called whenever the solver's matrix has been filled in, at these unknowns.
    void prepare(const ImplicitEquations& equations, std::span<const double> unknowns);
    void apply(std::span<const double> right_side, std::span<double> solution);

private:
    /// For each species.
    std::vector<double> sums_of(std::span<const double> rows) const;

    const Problem& problem_;
    LinearSolver& solver_;
    std::vector<double> row_weights_;
    std::vector<double> shapes_;   ///< of the corrections
    std::vector<double> inverse_;  ///< from the sums to the corrections' sizes, column by column
    std::vector<double> product_;
};

}  // namespace morphogen
