#include "fem/lumped_diffusion.hpp"

#include <algorithm>
#include <cmath>

namespace morphogen {

LumpedDiffusion::LumpedDiffusion(const Operators& operators, int field_count, double tolerance)
    : operators_(operators),
      ghosts_(operators.mesh, 1),
      weights_(operators.mesh.node_count()),
      entries_(operators.sparsity.columns.size()),
      imbalance_(operators.mesh.owned_nodes),
      change_(operators.mesh.owned_nodes) {
    const LinearSolver::Settings settings{
        .symmetric = true,
        .relative_tolerance = tolerance,
        .on_one_mesh = operators.mesh.dimension == 1 ? OnOneMesh::factorise : OnOneMesh::coarsen};
    const auto fill = [this](const Linearisation&, int, BlockMatrix& matrix) {
        matrix.fill(entries_);
    };
    for (int field = 0; field < field_count; ++field) {
        solvers_.push_back(std::make_unique<LinearSolver>(
            std::vector{&operators}, settings, fill, field == 0 ? nullptr : solvers_[0].get()));
    }
}

bool LumpedDiffusion::has_fallen_back() const {
    return std::ranges::any_of(solvers_, &LinearSolver::has_fallen_back);
}

bool LumpedDiffusion::is_held(int node) const {
    return std::isinf(weights_[node]);
}

/// The unknown is the change in the values.
void LumpedDiffusion::assemble(const System& system, std::span<const double> values) {
    std::copy(system.weights.begin(), system.weights.end(), weights_.begin());
    ghosts_.update(weights_);
    std::transform(operators_.stiffness.begin(), operators_.stiffness.end(), entries_.begin(),
                   [diffusion = system.diffusion](double entry) { return diffusion * entry; });
    for (int node = 0; node < operators_.mesh.owned_nodes; ++node) {
        imbalance_[node] = 0;
        if (!is_held(node)) {
            entries_[operators_.sparsity.diagonals[node]] += weights_[node];
            imbalance_[node] = system.right_side[node] - weights_[node] * values[node] -
                               system.diffusion * operators_.outflow(node, values);
        }
    }
    operators_.sparsity.decouple([&](int node) { return is_held(node); }, entries_);
}

bool LumpedDiffusion::solve(int field, const System& system, std::span<double> values) {
    assemble(system, values);
    LinearSolver& solver = *solvers_.at(field);
    solver.start_system({}, 0, 0).fill(entries_);
    if (!solver.solve(imbalance_, change_)) {
        return false;
    }
    for (int node = 0; node < operators_.mesh.owned_nodes; ++node) {
        values[node] += is_held(node) ? 0 : change_[node];
    }
    ghosts_.update(values);
    return true;
}

}  // namespace morphogen
