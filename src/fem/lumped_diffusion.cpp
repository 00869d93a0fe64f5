#include "fem/scalar_solver.hpp"

#include <cmath>

namespace morphogen {

ScalarSolver::ScalarSolver(const Operators& operators)
    : operators_(operators),
      matrix_(operators, 1, BlockMatrix::Storage::scalars),
      input_(operators.mesh.ranks, operators.mesh.owned_nodes, 1),
      output_(operators.mesh.ranks, operators.mesh.owned_nodes, 1),
      imbalance_(operators.mesh.owned_nodes),
      change_(operators.mesh.owned_nodes) {
    PC preconditioner = nullptr;
    check(KSPCreate(operators.mesh.ranks.native(), solver_.out()));
    check(KSPSetOperators(solver_, matrix_, matrix_));
    check(KSPSetType(solver_, KSPCG));
    check(KSPSetNormType(solver_, KSP_NORM_NATURAL));  // it costs no further reduction
    check(KSPGetPC(solver_, &preconditioner));
    check(PCSetType(preconditioner, PCJACOBI));
    check(KSPSetOptionsPrefix(solver_, "scalar_"));
    check(KSPSetFromOptions(solver_));
}

bool ScalarSolver::solve(const System& system, std::span<double> values, double tolerance) {
    // So heavy a diagonal holds a value, and leaves the matrix symmetric.
    constexpr double immovable = 1e40;
    const Sparsity& sparsity = operators_.sparsity;
    matrix_.fill([&](int node, std::span<double> row) {
        const int first = sparsity.row_starts[node];
        const bool is_held = std::isinf(system.weights[node]);
        const double weight = is_held ? immovable : system.weights[node];
        double left_side = 0;
        for (std::size_t index = 0; index < row.size(); ++index) {
            const int neighbour = sparsity.columns[first + index];
            row[index] = system.diffusion * operators_.stiffness[first + index] +
                         (neighbour == node ? weight : 0);
            left_side += row[index] * values[neighbour];
        }
        imbalance_[node] = is_held ? 0 : system.right_side[node] - left_side;
    });
    KSPConvergedReason reason{};
    check(KSPSetTolerances(solver_, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, 2000));
    check(KSPSolve(solver_, input_.of(imbalance_), output_.of(change_)));
    check(KSPGetConvergedReason(solver_, &reason));
    for (std::size_t node = 0; node < change_.size(); ++node) {
        values[node] += std::isinf(system.weights[node]) ? 0 : change_[node];
    }
    return reason > 0;
}

}  // namespace morphogen
