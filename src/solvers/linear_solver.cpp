#include "solvers/linear_solver.hpp"

#include <fmt/format.h>

#include <cmath>

#include "solvers/algebraic_multigrid.hpp"
#include "solvers/preconditioners.hpp"

namespace morphogen {
namespace {

constexpr PetscInt most_iterations = 60;
constexpr PetscInt most_iterations_of_weak_solver = 300;
constexpr PetscInt most_earlier_solves = 3;  // the stages of a step before its last
constexpr double iterations_per_coarsening = 20;
/// So many cost as much as a solve by multigrid, with its share of the setting up.
constexpr PetscInt most_iterations_before_multigrid = 30;

bool has_option(const char* name) {
    PetscBool found = PETSC_FALSE;
    check(PetscOptionsHasName(nullptr, nullptr, name, &found));
    return found == PETSC_TRUE;
}

bool user_chose_a_preconditioner() {
    return has_option("-pc_type") || has_option("-pc_factor_mat_solver_type");
}

BlockMatrix::Storage storage_for(bool user_chose) {
    return user_chose ? BlockMatrix::Storage::scalars : BlockMatrix::Storage::blocks;
}

}  // namespace

std::string fallback_warning(double time) {
    return fmt::format("the linear solver failed at t = {:.6g}; going on with a direct one", time);
}

LinearSolver::LinearSolver(std::vector<const Operators*> levels, Settings settings,
                           Assembler assemble, const LinearSolver* sibling)
    : levels_(std::move(levels)),
      settings_(settings),
      assemble_(std::move(assemble)),
      user_chose_(user_chose_a_preconditioner()),
      matrix_(sibling != nullptr
                  ? sibling->matrix_
                  : std::make_shared<BlockMatrix>(*levels_.back(), settings.block_size,
                                                  storage_for(user_chose_))),
      input_(finest().ranks, finest().owned_nodes * settings.block_size, settings.block_size),
      output_(finest().ranks, finest().owned_nodes * settings.block_size, settings.block_size) {
    configure();
}

bool LinearSolver::uses(OnOneMesh method) const {
    if (has_fallen_back_) {
        return method == OnOneMesh::factorise;
    }
    return !user_chose_ && levels_.size() == 1 && method == settings_.on_one_mesh;
}

bool LinearSolver::may_turn_to_multigrid() const {
    return uses(OnOneMesh::factorise_incompletely) && settings_.coarsenings > 0;
}

void LinearSolver::configure() {
    if (uses(OnOneMesh::coarsen_mesh) && interpolations_.empty()) {
        interpolations_ = interpolations_for(*levels_.back(), settings_.coarsenings);
        settings_.on_one_mesh =
            interpolations_.empty() ? OnOneMesh::factorise : settings_.on_one_mesh;
    }
    const bool multigrid = levels_.size() > 1 && !has_fallen_back_ && !user_chose_;
    solver_.reset();
    lagging_matrices_.clear();
    for (std::size_t level = 0; multigrid && level + 1 < levels_.size(); ++level) {
        lagging_matrices_.emplace_back(*levels_[level], settings_.block_size,
                                       BlockMatrix::Storage::blocks);
    }
    lagging_matrices_.push_back(matrix_->twin());
    if (!has_levels_from_values()) {
        create_solver();
    }
}

void LinearSolver::choose_preconditioner(PC preconditioner) const {
    if (lagging_matrices_.size() > 1) {
        use_multigrid(preconditioner, levels_, lagging_matrices_, settings_.symmetric);
    } else if (uses(OnOneMesh::coarsen)) {
        use_algebraic_multigrid(preconditioner, lagging_matrices_.back(), finest().ranks);
    } else if (uses(OnOneMesh::coarsen_mesh)) {
        use_algebraic_multigrid(preconditioner, lagging_matrices_.back(), interpolations_);
    } else if (uses(OnOneMesh::factorise_incompletely)) {
        check(PCSetType(preconditioner, PCBJACOBI));  // ILU(0) on each rank
    } else if (has_fallen_back_ || !has_option("-pc_type")) {
        use_factorisation(preconditioner, lagging_matrices_.back(), settings_.symmetric);
    }
}

void LinearSolver::create_solver() {
    PC preconditioner = nullptr;
    check(KSPCreate(finest().ranks.native(), solver_.out()));
    check(KSPSetOperators(solver_, *matrix_, lagging_matrices_.back()));
    check(KSPGetPC(solver_, &preconditioner));
    choose_preconditioner(preconditioner);
    // The flexible form of GMRES saves one use of the preconditioner in each solve.
    check(KSPSetType(solver_, settings_.symmetric ? KSPCG : KSPFGMRES));
    if (!has_option("-ksp_type")) {
        check(KSPSetNormType(solver_, KSP_NORM_UNPRECONDITIONED));
    }
    const bool is_weak = lagging_matrices_.size() == 1 && !uses(OnOneMesh::factorise);
    const PetscInt most = is_weak ? most_iterations_of_weak_solver : most_iterations;
    check(KSPSetTolerances(solver_, settings_.relative_tolerance, 0, PETSC_DEFAULT,
                           may_turn_to_multigrid() ? most_iterations_before_multigrid : most));
    if (settings_.guesses_from_earlier_solves) {
        check(KSPSetUseFischerGuess(solver_, 1, most_earlier_solves));
    }
    // The fallback reads options of its own, since the user's may be why it is needed.
    check(KSPSetOptionsPrefix(solver_, has_fallen_back_ ? "fallback_" : nullptr));
    check(KSPSetFromOptions(solver_));
}

void LinearSolver::build_preconditioner() {
    const std::size_t first_level = levels_.size() - lagging_matrices_.size();
    for (std::size_t index = 0; index < lagging_matrices_.size(); ++index) {
        assemble_(lagging_, static_cast<int>(first_level + index), lagging_matrices_[index]);
    }
    if (has_levels_from_values()) {
        create_solver();
    }
}

void LinearSolver::renew_preconditioner() {
    lagging_ = current_;
    build_preconditioner();
    is_stale_ = false;
    is_fresh_ = true;
    fewest_iterations_ = most_iterations_of_weak_solver;
    extra_iterations_ = 0;
}

/// Counted, not timed, so that runs repeat. The constants are fitted to two-dimensional meshes.
double LinearSolver::iterations_per_renewal() const {
    const Mesh& factorised = levels_[levels_.size() - lagging_matrices_.size()]->mesh;
    if (factorised.dimension == 1 || uses(OnOneMesh::factorise_incompletely)) {
        return 0;
    }
    if (has_levels_from_values()) {
        return iterations_per_coarsening;
    }
    const auto nodes = static_cast<double>(factorised.total_nodes);
    const double share_of_an_iteration = 2 * nodes / static_cast<double>(finest().total_nodes);
    const double per_root_of_nodes = settings_.symmetric ? 0.15 : 0.55;
    return 2 + per_root_of_nodes * std::sqrt(nodes) * std::min(1.0, share_of_an_iteration);
}

BlockMatrix& LinearSolver::start_system(std::span<const double> values, double time, double step) {
    current_.values.assign(values.begin(), values.end());
    current_.time = time;
    current_.step_or_shift = step;
    is_fresh_ = false;
    is_stale_ = is_stale_ || static_cast<double>(extra_iterations_) >= iterations_per_renewal();
    return *matrix_;
}

KSPConvergedReason LinearSolver::iterate(Vec right_side, Vec solution, double absolute_tolerance) {
    check(
        KSPSetTolerances(solver_, PETSC_DEFAULT, absolute_tolerance, PETSC_DEFAULT, PETSC_DEFAULT));
    check(KSPSolve(solver_, right_side, solution));
    PetscInt iterations = 0;
    KSPConvergedReason reason{};
    check(KSPGetIterationNumber(solver_, &iterations));
    check(KSPGetConvergedReason(solver_, &reason));
    if (iterations > 0) {
        fewest_iterations_ = std::min<std::int64_t>(fewest_iterations_, iterations);
        extra_iterations_ += is_fresh_ ? 0 : iterations - fewest_iterations_;
    }
    return reason;
}

bool LinearSolver::solve(std::span<const double> right_side, std::span<double> solution,
                         double absolute_tolerance) {
    Vec known = input_.of(right_side);
    Vec unknown = output_.of(solution);
    PetscReal size = 0;
    check(VecNorm(known, NORM_2, &size));
    if (!std::isfinite(size)) {
        return false;
    }
    if (is_stale_) {
        renew_preconditioner();
    }
    while (iterate(known, unknown, absolute_tolerance) < 0) {
        if (is_fresh_ && uses(OnOneMesh::factorise)) {
            is_stale_ = true;
            return false;
        }
        if (is_fresh_ && may_turn_to_multigrid()) {
            settings_.on_one_mesh = OnOneMesh::coarsen_mesh;
            configure();
        } else if (is_fresh_) {
            has_fallen_back_ = true;
            configure();
        }
        matrix_->mark_as_changed();  // or a failed solution would enter the next guess
        renew_preconditioner();
    }
    // One that has aged badly is not worth keeping even for the rest of this step.
    is_stale_ = !is_fresh_ && static_cast<double>(extra_iterations_) >= iterations_per_renewal();
    return true;
}

void LinearSolver::multiply(std::span<const double> factor, std::span<double> product) {
    check(MatMult(*matrix_, input_.of(factor), output_.of(product)));
}

void LinearSolver::save(StateWriter& state, const std::string& name) const {
    const std::vector<std::int64_t> counters{has_fallen_back_ ? 1 : 0, is_stale_ ? 1 : 0,
                                             fewest_iterations_, extra_iterations_,
                                             uses(OnOneMesh::coarsen_mesh) ? 1 : 0};
    state.write(name + "/counters", Array::view(counters), Replicated{});
    if (!is_stale_) {
        const Mesh& mesh = finest();
        const auto width = mesh.ranks.max<std::int64_t>(std::ssize(lagging_.values) /
                                                        std::max(mesh.owned_nodes, 1));
        state.write_value(name + "/width", width);
        state.write_value(name + "/time", lagging_.time);
        state.write_value(name + "/step", lagging_.step_or_shift);
        state.write(name + "/values", Array::view(lagging_.values), own_rows(mesh, width));
    }
}

void LinearSolver::load(StateReader& state, const std::string& name) {
    const auto counters = state.read_replicated<std::int64_t>(name + "/counters");
    has_fallen_back_ = counters.at(0) != 0;
    is_stale_ = counters.at(1) != 0;
    fewest_iterations_ = counters.at(2);
    extra_iterations_ = counters.at(3);
    // Earlier versions stored four counters.
    const bool has_turned = counters.size() > 4 && counters[4] != 0 && may_turn_to_multigrid();
    if (has_turned) {
        settings_.on_one_mesh = OnOneMesh::coarsen_mesh;
    }
    if (has_fallen_back_ || has_turned) {
        configure();
    }
    if (!is_stale_) {
        const auto width = state.read_value<std::int64_t>(name + "/width");
        lagging_.time = state.read_value<double>(name + "/time");
        lagging_.step_or_shift = state.read_value<double>(name + "/step");
        lagging_.values.resize(finest().owned_nodes * width);
        state.read(name + "/values", std::span(lagging_.values), own_rows(finest(), width));
        build_preconditioner();
    }
}

}  // namespace morphogen
