// Steps whose length is settled before they are taken. With noise it must be: a step that was
// thrown away for what its noise did would bias the statistics.
//
// Both methods give a linear equation's fluctuations their variance at any length of step. The
// implicit midpoint rule does so exactly, and the explicit method of order 3 within 1.5% as long as
// its stiffness is at most 1.1.

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "fem/fields.hpp"
#include "pde/steppers/bounded_stepper.hpp"
#include "pde/steppers/collapse.hpp"
#include "pde/steppers/flush_denormals.hpp"
#include "pde/steppers/method_choice.hpp"
#include "pde/steppers/planned/euler_solver.hpp"

namespace morphogen {
namespace {

using Method = AdaptiveSettings::Method;
using Rule = EulerSolver::Rule;

constexpr int steps_at_once = 10;
constexpr double most_explicit_stiffness = 1.1;
/// By dimension: how many explicit steps cost as much as an implicit one.
constexpr std::array<double, 3> implicit_cost{6, 25, 50};
/// The variance that one step's noise may add to a value, over its square. Zero is then five
/// standard deviations away.
constexpr double most_relative_variance = 0.04;
/// The judge only keeps the bounds, and notices what is not finite.
constexpr double no_tolerance = 1e30;

class PlannedStepper : public BoundedStepper {
public:
    PlannedStepper(Problem& problem, const PlannedSettings& settings)
        : BoundedStepper(problem, settings.duration, false),
          settings_(settings),
          is_noisy_(problem.equations.has(DerivedField::Kind::noise)) {
        if (settings.step || has_solver_options() || problem.equations.has_algebraic_species()) {
            settings_.method = Method::only_implicit;
        }
    }

    double step(std::span<double> values, double time, double stop, double longest) override {
        const FlushDenormals flushing;
        const StepSpan whole(time, stop, duration_);
        if (start_with(whole, values) && implicit_) {
            implicit_->restart();
        }
        double reached = stop;
        if (stop - time <= 1e-12 * time) {
            carry(whole.earliest, stop);
        } else {
            survey_sources_at(whole);
            reached = settings_.step ? take_given_step(whole) : take_chosen_steps(whole, longest);
        }
        transport_.draw_noise({}, values_);
        values_.write(values);
        if (is_noisy_) {
            settle_algebraic_species(problem_, values, reached, duration_);
        }
        return reached;
    }

    void restart() override {
        transport_.fix(problem_.dirichlet.mask());
        if (implicit_) {
            implicit_->restart();
        }
        undisturbed_ = 0;
    }

    bool has_fallen_back() const override { return implicit_ && implicit_->has_fallen_back(); }

    void save(StateWriter& state) const override {
        state.write_value("stepper/draws", draws_);
        state.write_value("stepper/undisturbed", undisturbed_);
        ranges_.save(state);
        if (implicit_) {
            implicit_->save(state);
        }
    }

    void load(StateReader& state) override {
        transport_.fix(problem_.dirichlet.mask());
        draws_ = state.read_value<std::int64_t>("stepper/draws");
        undisturbed_ = state.read_value<double>("stepper/undisturbed");
        ranges_.load(state);
        if (state.has(implicit_state_name)) {
            const FlushDenormals flushing;
            implicit_solver().load(state);
        }
    }

private:
    struct Plan {
        double length;
        bool is_explicit;
    };

    double take_given_step(const StepSpan& whole) {
        // Counting from 0 keeps rounding errors from adding up over millions of steps.
        const double length = *settings_.step;
        const double on_grid = (std::floor(whole.start / length + 1e-6) + 1) * length;
        const StepSpan step(whole.start, on_grid >= whole.end - 1e-6 * length ? whole.end : on_grid,
                            duration_);
        transport_speeds(step.earliest);  // which inspects the state
        const bool is_sparse = noise_rates(step.earliest).of_value * length > sparse_variance;
        if (!attempt(step, is_noisy_ && !is_sparse ? Rule::midpoint : Rule::backward)) {
            fail(step, "the equations change too fast for time.step");
        }
        return step.end;
    }

    double take_chosen_steps(const StepSpan& whole, double longest) {
        Plan plan = make_plan(whole, longest);
        double time = whole.start;
        for (int taken = 0; taken < steps_at_once && time < whole.end;) {
            const StepSpan step(time, std::min(time + plan.length, whole.end), duration_);
            if (taken > 0 && step.end > whole.start + longest) {
                break;
            }
            if (!(plan.length > 1e-14 * time + 1e-40 * duration_)) {
                fail(step, "the steps have become too short for the run to end");
            }
            if (attempt(step, plan.is_explicit ? std::nullopt : std::optional(Rule::midpoint))) {
                time = step.end;
                ++taken;
            } else {
                plan.length /= 2;
            }
        }
        undisturbed_ += time - whole.start;
        return time;
    }

    Plan make_plan(const StepSpan& whole, double longest) {
        const double of_sources = std::max(survey_.stiffness, survey_.possible_growth);
        // At the very start the nodes' speed may be infinite, and tells nothing of the step.
        const Transport::Speeds speeds =
            transport_speeds(std::max(whole.earliest, std::min(whole.end, 1e-9 * duration_)));
        const NoiseRates noise = noise_rates(whole.earliest);
        const double accurate =
            std::min({longest, 2 * std::cbrt(settings_.tolerance) / of_sources, 1 / speeds.of_waves,
                      most_relative_variance / noise.of_change});
        const double stable = most_explicit_stiffness / (speeds.total + survey_.stiffness);
        // The midpoint rule hardly damps what is far faster than its step, so after a disturbance
        // the steps lengthen slowly. A sparse species is disturbed all the time.
        const bool is_sparse = noise.of_value * accurate > sparse_variance;
        const double gentle =
            std::min(accurate, std::max(stable, is_sparse ? 0 : undisturbed_ / 20));
        const bool is_explicit =
            settings_.method == Method::only_explicit ||
            (settings_.method == Method::cheapest &&
             gentle <= implicit_cost.at(problem_.mesh().dimension - 1) * stable);
        return {standard_length(is_explicit ? std::min(accurate, stable) : gentle), is_explicit};
    }

    /// Without a rule the step is explicit.
    bool attempt(const StepSpan& step, std::optional<Rule> rule) {
        if (is_noisy_) {
            before_noise_ = values_;
            draw_noise(step);
        }
        StepSpan unjudged = step;
        unjudged.is_brief = true;  // which lets a species appear from nothing
        bool is_solved = true;
        StepJudge::Verdict verdict{INFINITY, true};
        while (verdict.bounds_gave_way) {
            judge_.start(unjudged, no_tolerance);
            if (rule) {
                // A bound that must give way can keep Newton's method from converging.
                is_solved = implicit_solver().step(step, *rule, values_, explicit_.spare_columns());
                judge_.clip(explicit_.spare_columns(), 1);
            } else {
                explicit_.start_from(step, values_);
                explicit_.attempt(step, most_explicit_stiffness, values_, judge_);
            }
            verdict = judge_.conclude();
        }
        if (!is_solved || !verdict.is_accepted()) {
            values_ = is_noisy_ ? before_noise_ : values_;
            return false;
        }
        rule ? std::swap(values_, explicit_.spare_columns()) : explicit_.accept(values_);
        return true;
    }

    void draw_noise(const StepSpan& step) {
        domain_.move_to(Instant::moving(step.earliest));
        transport_.ghosts().update(values_.all());
        transport_.look_at(step.earliest, values_, ranges_.bounds());
        transport_.renew_fields();
        transport_.draw_noise({settings_.seed, draws_++, step.end - step.start}, values_);
    }

    NoiseRates noise_rates(double time) {
        domain_.move_to(Instant::moving(time));
        transport_.look_at(time, values_, ranges_.bounds());
        std::vector<double> sizes(values_.count());
        for (int species = 0; species < values_.count(); ++species) {
            sizes[species] = ranges_.is_absent(species) ? 1 : ranges_.size(species);
        }
        return transport_.noise_rates(sizes);
    }

    [[noreturn]] void fail(const StepSpan& step, std::string_view cause) {
        explicit_.start_from(step, values_);
        std::string fault = problem_.dirichlet.first_fault(domain_, step.end);
        fault =
            fault.empty() ? first_source_fault(problem_, sources_, step.earliest, values_) : fault;
        fault = problem_.mesh().ranks.first_message(fault);
        throw RunError(fault.empty() ? fmt::format("diverged at t = {:.6g}: {}", step.start, cause)
                                     : fault);
    }

    EulerSolver& implicit_solver() {
        if (!implicit_) {
            implicit_ = std::make_unique<EulerSolver>(problem_, sources_, ranges_, duration_);
        }
        return *implicit_;
    }

    PlannedSettings settings_;
    bool is_noisy_;
    std::unique_ptr<EulerSolver> implicit_;
    SpeciesColumns before_noise_;
    std::int64_t draws_ = 0;
    double undisturbed_ = 0;  ///< time, since the start or the last change of Dirichlet conditions
};

}  // namespace

double standard_length(double length) {
    constexpr double offset = 0.3183;
    return std::exp2((std::floor(4 * std::log2(length) - offset) + offset) / 4);
}

std::unique_ptr<Stepper> make_planned_stepper(Problem& problem, const PlannedSettings& settings) {
    return std::make_unique<PlannedStepper>(problem, settings);
}

void settle_algebraic_species(Problem& problem, std::span<double> values, double time,
                              double duration) {
    const Equations& equations = problem.equations;
    if (!equations.has_algebraic_species()) {
        return;
    }
    const int count = problem.species_count();
    Sources sources(equations);
    Ranges ranges(count, true);
    std::vector<std::string> names;
    for (int species = 0; species < count; ++species) {
        const auto [lowest, highest] = extremes_of(problem.domain(), {values, species, count});
        ranges.unbind(species);
        ranges.note_size(species, std::max(-lowest, highest));
        if (equations.is_algebraic[species]) {
            names.push_back(equations.species[species]);
        }
    }
    SpeciesColumns columns(count, problem.mesh());
    columns.read(values);
    if (!EulerSolver(problem, sources, ranges, duration)
             .settle({time, time + duration, duration}, columns)) {
        throw RunError(fmt::format(
            "at t = {:.6g} no values of {} were found that solve the algebraic equations. Each "
            "must determine its own species: with diffusion alone, that takes a decay or a fixed "
            "value somewhere. If there are several solutions, give an `initial` near the one that "
            "is meant",
            time, joined(names)));
    }
    columns.write(values);
}

}  // namespace morphogen
