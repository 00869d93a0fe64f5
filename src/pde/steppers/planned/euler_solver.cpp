#include "pde/steppers/planned/euler_solver.hpp"

#include <cmath>

namespace morphogen {

EulerSolver::EulerSolver(Problem& problem, Sources& sources, const Ranges& ranges, double duration)
    : problem_(problem),
      equations_(problem, sources, ranges, duration),
      // So tight that a noisy path does not depend on how the ranks share the solving.
      solver_(problem.operators(),
              {.block_size = problem.species_count(),
               .relative_tolerance = 1e-8,
               .on_one_mesh = problem.on_one_mesh,
               .coarsenings = problem.coarsenings},
              [this](const Linearisation& at, int level, BlockMatrix& matrix) {
                  equations_.jacobian(level, at.time, at.step_or_shift, at.values, matrix);
              }),
      balance_(problem, solver_),
      start_(problem.dirichlet.mask().size()),
      residual_(start_),
      change_(start_) {}

void EulerSolver::start(const StepSpan& span, const SpeciesColumns& values) {
    problem_.domain().move_to(Instant::moving(span.earliest));
    if (equations_.rescale()) {
        solver_.discard_preconditioner();
    }
    equations_.start(span, values, start_);
    unknowns_ = start_;
}

double EulerSolver::find_residual(double time, double shift) {
    std::ranges::transform(unknowns_, start_, change_.begin(),
                           [&](double now, double before) { return shift * (now - before); });
    equations_.residual(time, unknowns_, change_, residual_);
    equations_.scale_algebraic_rows(shift, residual_);
    double largest = 0;
    for (const double entry : residual_) {
        largest = std::isfinite(entry) ? std::max(largest, std::abs(entry)) : INFINITY;
    }
    return problem_.mesh().ranks.max(largest);
}

bool EulerSolver::iterate(double time, double shift, const Effort& effort) {
    const int count = problem_.species_count();
    problem_.domain().move_to(Instant::moving(time));
    problem_.dirichlet.for_each(problem_.domain(), time,
                                [&](const DirichletCondition& condition, int node, double value) {
                                    unknowns_[node * count + condition.species] =
                                        value / equations_.unit(condition.species, node);
                                });
    const double first = find_residual(time, shift);
    double latest = first;
    for (int iteration = 0; iteration < effort.most_iterations && latest > effort.wanted * first;
         ++iteration) {
        equations_.jacobian(problem_.finest_level(), time, shift, unknowns_,
                            solver_.start_system(unknowns_, time, shift));
        if (!std::isfinite(latest) || !solver_.solve(residual_, change_)) {
            return false;
        }
        balance_.prepare(equations_, unknowns_);
        balance_.apply(residual_, change_);
        double largest_change = 0;
        for (std::size_t at = 0; at < unknowns_.size(); ++at) {
            const bool is_fixed =
                equations_.is_fixed(static_cast<int>(at % count), static_cast<int>(at / count));
            unknowns_[at] -= is_fixed ? 0 : change_[at];
            // An algebraic species may be the mere rounding of terms that cancel.
            const bool counts =
                problem_.equations.is_algebraic[at % count] == effort.is_for_algebraic;
            largest_change = std::max(
                largest_change, counts ? std::abs(change_[at]) / (1 + std::abs(unknowns_[at])) : 0);
        }
        if (iteration > 0 && problem_.mesh().ranks.max(largest_change) < 1e-11) {
            return true;  // what is left is rounding
        }
        latest = find_residual(time, shift);
    }
    return std::isfinite(latest) && latest <= effort.tolerated * first;
}

bool EulerSolver::step(const StepSpan& span, Rule rule, const SpeciesColumns& values,
                       SpeciesColumns& result) {
    start(span, values);
    const double share = rule == Rule::midpoint ? 0.5 : 1;
    const double time = span.end - (1 - share) * (span.end - span.start);
    const bool is_solved =
        iterate(time, StepSpan::time_rate(time) / (share * (span.end - span.start)),
                {12, 1e-4, 1e-2, false});
    const std::size_t count = problem_.species_count();
    for (std::size_t at = 0; rule == Rule::midpoint && at < unknowns_.size(); ++at) {
        unknowns_[at] +=
            problem_.equations.is_algebraic[at % count] ? 0 : unknowns_[at] - start_[at];
    }
    equations_.to_values(span.end, unknowns_, result);
    return is_solved;
}

bool EulerSolver::settle(const StepSpan& span, SpeciesColumns& values) {
    equations_.hold_all_but_algebraic();
    start(span, values);
    if (!iterate(span.earliest, 1, {50, 1e-11, 1e-6, true})) {
        return false;
    }
    SpeciesColumns settled = values;
    equations_.to_values(span.earliest, unknowns_, settled);
    for (int species = 0; species < values.count(); ++species) {
        if (problem_.equations.is_algebraic[species]) {
            std::copy_n(settled[species], problem_.mesh().owned_nodes, values[species]);
        }
    }
    return true;
}

void EulerSolver::restart() {
    equations_.note_dirichlet_conditions();
    solver_.discard_preconditioner();
}

void EulerSolver::save(StateWriter& state) const {
    equations_.save(state);
    solver_.save(state, "stepper/solver");
}

void EulerSolver::load(StateReader& state) {
    equations_.load(state);
    solver_.load(state, "stepper/solver");
}

}  // namespace morphogen
