#pragma once

#include <petscksp.h>

#include <span>

#include "fem/block_matrix.hpp"

namespace morphogen {

/// Solves (W + D K) y = b with a diagonal W, by Jacobi-preconditioned conjugate gradients. That
/// needs no set-up, so it suits a mesh that changes at every step, if W is large enough to keep the
/// iterations few. PETSc options with the prefix -scalar_ change the method.
class ScalarSolver {
public:
    /// `operators` must outlive this, and may be reassembled meanwhile.
    explicit ScalarSolver(const Operators& operators);

    /// All for own nodes. Where a weight is infinite, the value stays as it is.
    struct System {
        std::span<const double> weights;
        double diffusion = 0;
        std::span<const double> right_side;
    };

    /// Improves `values`, which include current ghosts, until their imbalance has shrunk by
    /// `tolerance`. The ghosts are then stale. Returns whether it converged. Collective.
    bool solve(const System& system, std::span<double> values, double tolerance);

private:
    const Operators& operators_;
    BlockMatrix matrix_;
    Owned<KSP> solver_;
    VecView input_;
    VecView output_;
    std::vector<double> imbalance_;
    std::vector<double> change_;
};

}  // namespace morphogen
