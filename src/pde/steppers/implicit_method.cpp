#include "pde/steppers/implicit_method.hpp"

#include <petscts.h>

#include <cmath>
#include <exception>
#include <optional>

#include "pde/steppers/balance.hpp"

namespace morphogen {
namespace {

/// PETSc's Rosenbrock methods leave out dF/ds, and lose their order without it. So the clock is one
/// more unknown, with the equation s' = 1, at the end of the root's part of the vector. TS sees the
/// linear solver as a preconditioner, which eliminates that unknown and solves for the others.
class PetscMethod : public ImplicitMethod {
public:
    PetscMethod(Problem& problem, Sources& sources, const Ranges& ranges, double tolerance,
                double duration)
        : problem_(problem),
          ranks_(problem.mesh().ranks),
          size_(static_cast<std::size_t>(problem.mesh().owned_nodes) * problem.species_count()),
          equations_(problem, sources, ranges, duration),
          // A step changes the solution by about the cube root of the tolerance.
          solver_(problem.operators(),
                  {.block_size = problem.species_count(),
                   .relative_tolerance = std::min(1e-2, std::pow(tolerance, 2.0 / 3)),
                   .on_one_mesh = problem.on_one_mesh,
                   .coarsenings = problem.coarsenings,
                   .guesses_from_earlier_solves = problem.mesh().dimension > 1},
                  [this](const Linearisation& at, int level, BlockMatrix& matrix) {
                      equations_.jacobian(level, at.time, at.step_or_shift, at.values, matrix);
                  }),
          clock_derivative_(size_),
          right_side_(size_),
          scratch_(size_) {
        create_integrator(tolerance);
        if (!problem.equations.is_plain()) {
            balance_.emplace(problem, solver_);
        }
    }

    Outcome attempt(const StepSpan& step, const SpeciesColumns& values, const StepJudge& judge,
                    SpeciesColumns& result) override {
        step_ = step;
        problem_.domain().move_to(Instant::moving(step.earliest));
        if (equations_.rescale()) {
            solver_.discard_preconditioner();
            forget_last_step();
        }
        equations_.start(step, values, Writing(unknowns_).first(size_));
        set_absolute_tolerances(judge);
        const Outcome outcome = integrate();
        if (outcome.is_accurate) {
            equations_.to_values(step.end, Reading(unknowns_).first(size_), result);
        } else {
            forget_last_step();
        }
        return outcome;
    }

    void forget_last_step() override { check(TSRestartStep(integrator_)); }

    void restart() override {
        equations_.note_dirichlet_conditions();
        solver_.discard_preconditioner();
        forget_last_step();
    }

    bool has_fallen_back() const override { return solver_.has_fallen_back(); }

    void save(StateWriter& state) const override {
        equations_.save(state);
        solver_.save(state, "stepper/solver");
    }

    void load(StateReader& state) override {
        equations_.load(state);
        solver_.load(state, "stepper/solver");
    }

private:
    void create_integrator(double tolerance) {
        const auto size = static_cast<PetscInt>(size_ + (ranks_.is_root() ? 1 : 0));
        check(VecCreateMPI(ranks_.native(), size, PETSC_DETERMINE, unknowns_.out()));
        check(VecDuplicate(unknowns_, absolute_tolerances_.out()));
        check(VecSet(absolute_tolerances_, 1));
        check(MatCreateShell(ranks_.native(), size, size, PETSC_DETERMINE, PETSC_DETERMINE, nullptr,
                             placeholder_.out()));
        check(TSCreate(ranks_.native(), integrator_.out()));
        check(TSSetType(integrator_, TSROSW));
        check(TSRosWSetType(integrator_, TSROSWRA34PW2));
        check(TSSetEquationType(integrator_, TS_EQ_IMPLICIT));  // w' has a mass matrix
        check(TSSetSolution(integrator_, unknowns_));
        check(TSSetIFunction(integrator_, nullptr, on_residual, this));
        check(TSSetIJacobian(integrator_, placeholder_, placeholder_, on_jacobian, this));
        check(TSSetTolerances(integrator_, 0, absolute_tolerances_, tolerance, nullptr));
        check(TSSetExactFinalTime(integrator_, TS_EXACTFINALTIME_STEPOVER));
        check(TSSetMaxTime(integrator_, 1e300));
        check(TSSetMaxStepRejections(integrator_, 0));
        check(TSSetMaxSNESFailures(integrator_, -1));
        check(TSSetErrorIfStepFails(integrator_, PETSC_FALSE));
        // The basic controller remembers nothing, so a resumed run repeats. It needs some caution.
        TSAdapt controller = nullptr;
        check(TSGetAdapt(integrator_, &controller));
        check(TSAdaptSetSafety(controller, 0.8, PETSC_DEFAULT));
        check(TSAdaptSetClip(controller, 0.2, most_step_growth));
        check(TSAdaptSetStepLimits(controller, 1e-300, 1e300));
        plug_in_solver();
        check(TSSetFromOptions(integrator_));

        PetscBool rosenbrock = PETSC_FALSE;
        check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(TS{integrator_}), TSROSW,
                                     &rosenbrock));
        is_rosenbrock_ = rosenbrock == PETSC_TRUE;
    }

    void plug_in_solver() {
        SNES newton = nullptr;
        SNESLineSearch search = nullptr;
        KSP outer = nullptr;
        PC shell = nullptr;
        check(TSGetSNES(integrator_, &newton));
        check(SNESGetLineSearch(newton, &search));
#if PETSC_VERSION_GE(3, 26, 0)
        check(SNESLineSearchSetType(search, SNESLINESEARCHNONE));
#else
        check(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
#endif
        check(SNESGetKSP(newton, &outer));
        check(KSPSetOptionsPrefix(outer, "outer_"));  // leaves -ksp_ and -pc_ to the real solver
        check(KSPSetType(outer, KSPPREONLY));
        check(KSPGetPC(outer, &shell));
        check(PCSetType(shell, PCSHELL));
        check(PCShellSetContext(shell, this));
        check(PCShellSetApply(shell, on_solve));
    }

    void set_absolute_tolerances(const StepJudge& judge) {
        const Writing tolerances(absolute_tolerances_);
        const int count = problem_.species_count();
        for (int species = 0; species < count; ++species) {
            // An algebraic species is as accurate as those that it follows.
            const double allowed = judge.tolerance() * judge.floor(species) *
                                   (problem_.equations.is_algebraic[species] ? 1e30 : 1);
            for (int node = 0; node < problem_.mesh().owned_nodes; ++node) {
                tolerances[node * count + species] = allowed / equations_.unit(species, node);
            }
        }
    }

    Outcome integrate() {
        if (ranks_.is_root()) {
            Writing{unknowns_}[size_] = step_.clock;
        }
        PetscInt steps_taken = 0;
        check(TSSetTime(integrator_, step_.clock));
        check(TSSetTimeStep(integrator_, step_.length));
        check(TSGetStepNumber(integrator_, &steps_taken));
        check(TSMonitor(integrator_, steps_taken, step_.clock, unknowns_));
        if (is_rosenbrock_) {
            // After a stage that fails, PETSc would keep that step's Jacobian for ever.
            SNES newton = nullptr;
            check(TSGetSNES(integrator_, &newton));
            check(SNESSetLagJacobian(newton, 1));
        }
        const PetscErrorCode outcome = TSStep(integrator_);
        if (thrown_) {
            std::rethrow_exception(std::exchange(thrown_, nullptr));
        }
        if (outcome == PETSC_ERR_FP) {
            return {false, 0.2};
        }
        check(outcome);
        double next_length = 0;
        TSConvergedReason reason{};
        check(TSGetTimeStep(integrator_, &next_length));
        check(TSGetConvergedReason(integrator_, &reason));
        const double factor = next_length / step_.length;
        return {reason >= 0, reason >= 0 ? factor : std::min(factor, 0.8)};
    }

    void residual(double clock, Vec unknowns, Vec rates_of_change, Vec result) {
        const Reading rates(rates_of_change);
        const Writing entries(result);
        equations_.residual(step_.time_at(clock), Reading(unknowns).first(size_),
                            rates.first(size_), entries.first(size_));
        if (ranks_.is_root()) {
            entries[size_] = rates[size_] - 1;
        }
    }

    void linearise(double clock, Vec unknowns, double shift) {
        const Reading entries(unknowns);
        const auto state = entries.first(size_);
        shift_ = shift;
        const double time = step_.time_at(clock);
        equations_.jacobian(problem_.finest_level(), time, shift, state,
                            solver_.start_system(state, time, shift));
        if (balance_) {
            balance_->prepare(equations_, state);
        }
        // Other methods iterate each stage at its own time, and need no derivative.
        if (is_rosenbrock_) {
            const double later =
                clock + std::min(std::max(1e-4 / shift, 1e-7 * clock), step_.length);
            equations_.residual(time, state, {}, scratch_);
            equations_.residual(step_.time_at(later), state, {}, clock_derivative_);
            for (std::size_t at = 0; at < size_; ++at) {
                clock_derivative_[at] = (clock_derivative_[at] - scratch_[at]) / (later - clock);
            }
        }
    }

    bool solve(Vec known_vector, Vec unknown_vector) {
        const Reading known(known_vector);
        const Writing unknown(unknown_vector);
        double clock_change = 0;
        if (ranks_.is_root()) {
            clock_change = known[size_] / shift_;
            unknown[size_] = clock_change;
        }
        ranks_.broadcast(clock_change);
        for (std::size_t at = 0; at < size_; ++at) {
            right_side_[at] = known[at] - clock_derivative_[at] * clock_change;
        }
        equations_.scale_algebraic_rows(shift_, right_side_);
        return solve_around_dirichlet_values(unknown.first(size_));
    }

    /// Rows of Dirichlet values have another scale than the rest, and would spoil the solver's
    /// measure of convergence. Their solution is known, so it is moved to the right side first.
    bool solve_around_dirichlet_values(std::span<double> solution) {
        const auto is_fixed = problem_.dirichlet.mask();
        bool any_moves = false;
        for (std::size_t at = 0; at < size_; ++at) {
            scratch_[at] = is_fixed[at] != 0 ? right_side_[at] : 0;
            any_moves = any_moves || scratch_[at] != 0;
        }
        if (ranks_.any(any_moves)) {
            solver_.multiply(scratch_, solution);
            for (std::size_t at = 0; at < size_; ++at) {
                right_side_[at] -= solution[at];
            }
        }
        const bool solved = solver_.solve(right_side_, solution);
        if (solved && balance_) {
            balance_->apply(right_side_, solution);
        }
        for (std::size_t at = 0; at < size_; ++at) {
            solution[at] = is_fixed[at] != 0 ? scratch_[at] : solution[at];
        }
        return solved;
    }

    /// Exceptions must not pass through PETSc's C code, so they wait here.
    template <class Work>
    static PetscErrorCode guarded(void* context, const Work& work) {
        auto& self = *static_cast<PetscMethod*>(context);
        try {
            work(self);
            return petsc_success;
        } catch (const std::exception&) {
            self.thrown_ = std::current_exception();
            return PETSC_ERR_USER;
        }
    }

    static PetscErrorCode on_residual(TS /*integrator*/, PetscReal clock, Vec unknowns, Vec rates,
                                      Vec result, void* context) {
        return guarded(context, [&](auto& self) { self.residual(clock, unknowns, rates, result); });
    }

    static PetscErrorCode on_jacobian(TS /*integrator*/, PetscReal clock, Vec unknowns,
                                      Vec /*rates*/, PetscReal shift, Mat /*matrix*/,
                                      Mat /*for_preconditioner*/, void* context) {
        return guarded(context, [&](auto& self) { self.linearise(clock, unknowns, shift); });
    }

    static PetscErrorCode on_solve(PC shell, Vec known, Vec unknown) {
        void* context = nullptr;
        ignore(PCShellGetContext(shell, &context));
        return guarded(context, [&](auto& self) {
            // On a failure, TS tries again with a shorter step.
            const bool solved = self.solve(known, unknown);
            check(PCSetFailedReason(shell, solved ? PC_NOERROR : PC_SUBPC_ERROR));
        });
    }

    Problem& problem_;
    Communicator ranks_;
    std::size_t size_;  ///< of this rank's unknowns, without the clock
    ImplicitEquations equations_;
    LinearSolver solver_;
    std::optional<Balance> balance_;
    Owned<Vec> unknowns_;
    Owned<Vec> absolute_tolerances_;
    Owned<Mat> placeholder_;
    Owned<TS> integrator_;
    bool is_rosenbrock_ = true;

    std::vector<double> clock_derivative_;
    std::vector<double> right_side_;
    std::vector<double> scratch_;
    double shift_ = 1;
    StepSpan step_{0, 1, 1};
    std::exception_ptr thrown_;
};

}  // namespace

std::unique_ptr<ImplicitMethod> make_implicit_method(Problem& problem, Sources& sources,
                                                     const Ranges& ranges, double tolerance,
                                                     double duration) {
    return std::make_unique<PetscMethod>(problem, sources, ranges, tolerance, duration);
}

}  // namespace morphogen
