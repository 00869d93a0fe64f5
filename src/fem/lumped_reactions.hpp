#pragma once

#include <span>
#include <vector>

#include "fem/ghosts.hpp"
#include "fem/kinetics.hpp"
#include "fem/linear_solver.hpp"

namespace morphogen {

/// Single implicit steps with a lumped mass matrix, for a model that changes its mesh or its rules
/// between steps, and so chooses them itself. Nothing flows through the mesh's boundary.
///
/// Values are those at the own nodes, `width` for each. The steps are collective, and return false
/// if there is no finite solution. None depends on an earlier one, so there is no state to save.
class LumpedSystem {
public:
    /// `operators` must outlive this. They may be assembled again between steps.
    LumpedSystem(const Operators& operators, int width);
    LumpedSystem(const LumpedSystem&) = delete;
    LumpedSystem& operator=(const LumpedSystem&) = delete;

    /// One step of u' = rates(u) + D Lap u, by the L-stable Rosenbrock method ROS2, of order 2.
    /// The kinetics are given neither time nor position.
    bool react_and_diffuse(const Kinetics& kinetics, std::span<const double> diffusivities,
                           double duration, std::span<double> values);

    /// Replaces u by the v with v - spread Lap v = u, for a `spread` at each own node.
    bool smooth(std::span<const double> spread, std::span<double> values);

private:
    void fill(BlockMatrix& matrix) const;
    void start_system();
    /// Adds spread_ times the Laplacian of `values`.
    void add_spreading(std::span<const double> values, std::span<double> sum);

    const Operators& operators_;
    int width_;
    Ghosts ghosts_;
    LinearSolver solver_;
    // The matrix is 1 - local_ - spread_ Lap.
    std::vector<double> local_;   ///< a block for each own node, column by column
    std::vector<double> spread_;  ///< laid out like the values
    std::vector<double> with_ghosts_;
};

}  // namespace morphogen
