#pragma once

#include <petscksp.h>

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/state.hpp"
#include "fem/block_matrix.hpp"
#include "petsc/vectors.hpp"
#include "solvers/solver_choice.hpp"

namespace morphogen {

/// All that a step's matrix is made from.
struct Linearisation {
    std::vector<double> values;  ///< at the own nodes of the finest mesh
    double time = 0;
    double step_or_shift = 0;  ///< the step's length, or the factor of the mass matrix
};

/// Solves a run's linear systems, one much like the next. All calls are collective.
///
/// The preconditioner is kept until the extra iterations it causes have cost as much as a new one.
/// The first choice is multigrid if there are several meshes, and options after "--" on the command
/// line change it. If it fails, a factorisation takes over.
class LinearSolver {
public:
    struct Settings {
        int block_size = 1;
        bool symmetric = false;  ///< and positive definite: a solve fails if it is not
        double relative_tolerance = 0;
        OnOneMesh on_one_mesh = OnOneMesh::factorise;
        /// How often `coarsen_mesh` may halve the resolution. If at all, it takes over from an
        /// incomplete factorisation that has become slow.
        int coarsenings = 0;
        /// Start from the best mix of the solutions found so far with the same matrix.
        bool guesses_from_earlier_solves = false;
    };
    /// Fills in the matrix of a mesh; level 0 is the coarsest.
    using Assembler = std::function<void(const Linearisation&, int level, BlockMatrix&)>;

    /// To save memory, solvers that take turns can share one matrix: give the first as `sibling`.
    LinearSolver(std::vector<const Operators*> levels, Settings settings, Assembler assemble,
                 const LinearSolver* sibling = nullptr);

    /// Says what the next solves are about. The caller fills in the matrix that is returned.
    BlockMatrix& start_system(std::span<const double> values, double time, double step);
    /// False if there is no finite solution.
    bool solve(std::span<const double> right_side, std::span<double> solution,
               double absolute_tolerance = 0);
    void multiply(std::span<const double> factor, std::span<double> product);

    /// For when the equations themselves have changed.
    void discard_preconditioner() { is_stale_ = true; }

    bool has_fallen_back() const { return has_fallen_back_; }

    /// What the preconditioner was made from is state too, or a resumed run would differ slightly.
    void save(StateWriter& state, const std::string& name) const;
    void load(StateReader& state, const std::string& name);

private:
    const Mesh& finest() const { return levels_.back()->mesh; }
    bool uses(OnOneMesh method) const;
    bool has_levels_from_values() const {
        return uses(OnOneMesh::coarsen) || uses(OnOneMesh::coarsen_mesh);
    }
    bool may_turn_to_multigrid() const;
    void configure();
    void create_solver();
    void choose_preconditioner(PC preconditioner) const;
    void build_preconditioner();
    void renew_preconditioner();
    double iterations_per_renewal() const;
    KSPConvergedReason iterate(Vec right_side, Vec solution, double absolute_tolerance);

    std::vector<const Operators*> levels_;
    Settings settings_;
    Assembler assemble_;
    bool user_chose_;
    std::shared_ptr<BlockMatrix> matrix_;
    std::vector<BlockMatrix> lagging_matrices_;  ///< of the levels in use
    std::vector<Owned<Mat>> interpolations_;     ///< for `coarsen_mesh`
    Owned<KSP> solver_;
    VecView input_;
    VecView output_;

    Linearisation current_;
    Linearisation lagging_;
    bool has_fallen_back_ = false;
    bool is_stale_ = true;
    bool is_fresh_ = false;  ///< made from the current matrix
    std::int64_t fewest_iterations_ = 0;
    std::int64_t extra_iterations_ = 0;
};

}  // namespace morphogen
