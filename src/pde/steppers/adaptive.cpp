#include "core/error.hpp"
#include "pde/steppers/bounded_stepper.hpp"
#include "pde/steppers/change_history.hpp"
#include "pde/steppers/collapse.hpp"
#include "pde/steppers/flush_denormals.hpp"
#include "pde/steppers/implicit_method.hpp"
#include "pde/steppers/method_choice.hpp"

namespace morphogen {
namespace {

using Method = AdaptiveSettings::Method;

/// Explicit steps are so cheap that surveying and recording each one would cost more than it does.
constexpr int explicit_steps_at_once = 10;

/// A step may be this share of a disturbance's growth time, by the order of the method. Twenty
/// e-foldings then come out right to about 1%.
constexpr double growth_per_second_order_step = 0.1;
constexpr double growth_per_third_order_step = 0.25;

/// The errors of single steps add up in a wave or an oscillation, so they must be smaller than the
/// tolerance. On a small mesh that costs little.
double step_tolerance(const AdaptiveSettings& settings, const Mesh& mesh) {
    if (settings.forms_turing_pattern) {
        return settings.tolerance;
    }
    return std::max(settings.tolerance * (mesh.total_nodes <= 1000 ? 0.01 : 0.1), 1e-11);
}

/// The explicit method of order 3 estimates the error of a step of order 2. Its own is so much
/// smaller that its steps may be this many times as long.
constexpr double third_order_reach = 2;

/// An explicit step times the rate of the fastest wave. A drift then crosses 0.6 of a cell.
constexpr double most_turn_of_a_wave = 1.2;

/// How far the clock goes in `duration` from `time`.
double clock_length(double time, double duration) {
    return std::isinf(duration) ? duration
                                : duration / (std::sqrt(time + duration) + std::sqrt(time));
}

double factor_for(double error) {
    return std::clamp(0.8 / std::cbrt(error), 0.2, most_step_growth);
}

class AdaptiveStepper : public BoundedStepper {
public:
    AdaptiveStepper(Problem& problem, const AdaptiveSettings& settings)
        : BoundedStepper(problem, settings.duration, settings.forms_turing_pattern),
          tolerance_(step_tolerance(settings, problem.mesh())),
          method_(has_solver_options() || problem.equations.has_algebraic_species()
                      ? Method::only_implicit
                      : settings.method),
          choice_(problem),
          watch_(duration_),
          next_length_(1e-6 * std::sqrt(duration_)) {}

    double step(std::span<double> values, double time, double stop, double longest) override {
        const FlushDenormals flushing;
        const StepSpan whole(time, stop, duration_);
        if (start_with(whole, values)) {
            restart_implicit_method();
        }
        // Two stops may differ by rounding alone.
        const double reached =
            stop - time <= 1e-12 * time ? carry(whole.earliest, stop) : take_steps(whole, longest);
        if (reached == stop) {
            history_.forget();
        } else {
            history_.note({time, reached}, values, values_, ranges_, problem_.mesh().ranks);
        }
        values_.write(values);
        return reached;
    }

    void restart() override {
        transport_.fix(problem_.dirichlet.mask());
        restart_implicit_method();
        next_length_ *= 1e-4;  // a Dirichlet value that jumps starts a fast transient
    }

    bool has_fallen_back() const override { return implicit_ && implicit_->has_fallen_back(); }

    void save(StateWriter& state) const override {
        state.write_value("stepper/next_step", next_length_);
        ranges_.save(state);
        choice_.save(state);
        history_.save(state);
        watch_.save(state);
        if (implicit_) {
            implicit_->save(state);
        }
    }

    void load(StateReader& state) override {
        transport_.fix(problem_.dirichlet.mask());
        next_length_ = state.read_value<double>("stepper/next_step");
        // Checkpoints from before there were explicit steps have none of the rest.
        if (state.has("stepper/ranges")) {
            ranges_.load(state);
            choice_.load(state);
            history_.load(state);
            watch_.load(state);
        }
        if (state.has(implicit_state_name)) {
            const FlushDenormals flushing;
            implicit_method().load(state);
        }
    }

private:
    double take_steps(const StepSpan& whole, double longest) {
        survey(whole);
        const double horizon = whole.start + longest;
        choose_method(whole, longest);
        double time = whole.start;
        double allowed = longest;
        int taken = 0;
        while (taken < (implicit_ ? 1 : explicit_steps_at_once) && time < whole.end) {
            const StepSpan step = plan(time, whole.end, allowed);
            if (taken > 0 && step.end > horizon) {
                break;
            }
            require_progress(step, whole.end);
            const bool is_accepted = implicit_ ? attempt_implicit(step) : attempt_explicit(step);
            watch_.note(time, is_accepted ? step.end : time, implicit_ ? 10 : 1);
            allowed = is_accepted ? longest : 0.8 * (step.end - step.start);
            if (is_accepted) {
                time = step.end;
                ++taken;
            } else if (taken > 0) {
                break;  // the survey may be out of date
            }
        }
        return time;
    }

    void survey(const StepSpan& step) {
        survey_sources_at(step);
        if (domain_.growth().moves() || transport_.has_flows() || start_transport_rate_ < 0) {
            start_transport_rate_ = fastest_transport(step.earliest);
        }
    }

    /// Flows may speed up before the next survey.
    double fastest_transport(double time) {
        const Transport::Speeds speeds = transport_speeds(time);
        wave_rate_ = speeds.of_waves;
        return (transport_.has_flows() ? 1.1 : 1) * speeds.total;
    }

    MethodChoice::Stiffness stiffness_of(const StepSpan& step, double end_transport_rate) const {
        const double at_start = step.length * StepSpan::time_rate(step.earliest);
        const double at_end = step.length * StepSpan::time_rate(step.end);
        // The sources may stiffen before the next survey.
        const double of_sources = 1.2 * at_end * survey_.stiffness;
        return {
            of_sources + std::max(at_start * start_transport_rate_, at_end * end_transport_rate),
            of_sources + 4 * at_end * wave_rate_};
    }
    MethodChoice::Stiffness stiffness_of(const StepSpan& step) const {
        // At the very start the nodes' speed may be infinite, and tells nothing of the end.
        return stiffness_of(step, step.start > 0 ? start_transport_rate_ : 0);
    }

    double growth_time() const {
        // Flows can amplify a disturbance too, and at any rate.
        const double possible = transport_.has_flows() ? INFINITY : survey_.possible_growth;
        return 1 / std::max(survey_.seed_growth, std::min(history_.growth(), possible));
    }

    /// How long the next step may be, on the clock, for the sake of accuracy.
    double accurate_length(double time) const {
        const auto within = [&](double length, double share_of_growth_time) {
            return std::min(length, clock_length(time, share_of_growth_time * growth_time()));
        };
        if (implicit_) {
            return within(next_length_, growth_per_third_order_step);
        }
        const double radius = 1.2 * survey_.stiffness + start_transport_rate_;
        // The clock runs fastest at the step's end, which decides its stiffness.
        const auto length_at = [&](double stiffness) {
            return clock_length(time, 2 * stiffness / radius) / 2;
        };
        double chebyshev = within(next_length_, growth_per_second_order_step);
        const double stiffness = 2 * chebyshev * (std::sqrt(time) + chebyshev) * radius;
        if (const double less = thriftiest_stiffness(stiffness); less < stiffness) {
            chebyshev = length_at(less);
        }
        const double stable = length_at(0.98 * most_stiffness_for_third_order);
        const double third_order =
            within(std::min(third_order_reach * next_length_, stable), growth_per_third_order_step);
        return std::min(std::max(chebyshev, third_order),
                        clock_length(time, most_turn_of_a_wave / wave_rate_));
    }

    StepSpan plan(double time, double stop, double longest) const {
        const double remaining = clock_length(time, stop - time);
        double length = std::min(accurate_length(time), clock_length(time, longest));
        if (remaining <= 1.001 * length) {
            return {time, stop, duration_};
        }
        length = std::min(length, remaining / 2);  // two even steps, not one and a sliver
        return {time, time + length * (2 * std::sqrt(time) + length), duration_};
    }

    void choose_method(const StepSpan& whole, double longest) {
        const StepSpan step = plan(whole.start, whole.end, longest);
        const double reach = std::min(
            {longest, whole.end - whole.start, growth_per_third_order_step * growth_time()});
        choice_.reconsider(stiffness_of(step), reach / (step.end - step.start));
        if (method_ == Method::only_implicit ||
            (method_ == Method::cheapest && choice_.is_implicit())) {
            implicit_method();
        } else {
            implicit_.reset();
        }
    }

    void require_progress(const StepSpan& step, double stop) {
        if (watch_.has_collapsed(step.start, step.length)) {
            explicit_.start_from({step.start, stop, duration_}, values_);
            throw RunError(explain_collapse(problem_, sources_, ranges_,
                                            {StepSpan(step.start, stop, duration_).earliest, stop},
                                            values_, explicit_.start_rates()));
        }
    }

    void set_next_length(double length, double factor) {
        // A step that was cut short, and went as well as can be, says nothing against the plan.
        const bool keeps_plan = factor >= 0.99 * most_step_growth;
        next_length_ = std::max(factor * length, keeps_plan ? next_length_ : 0);
    }

    bool attempt_explicit(const StepSpan& step) {
        const double end_transport_rate =
            domain_.growth().moves() ? fastest_transport(step.end) : start_transport_rate_;
        const MethodChoice::Stiffness stiffness = stiffness_of(step, end_transport_rate);
        if (!(stiffness.total <= most_stiffness_for_chebyshev)) {
            next_length_ =
                step.length * std::max(0.2, 0.5 * most_stiffness_for_chebyshev / stiffness.total);
            return false;
        }
        const double reach =
            stiffness.total <= most_stiffness_for_third_order ? third_order_reach : 1;
        judge_.start(step, tolerance_ * reach * reach * reach);
        explicit_.attempt(step, stiffness.total, values_, judge_);
        choice_.note_explicit_step(stiffness);
        const StepJudge::Verdict verdict = judge_.conclude();
        if (verdict.bounds_gave_way) {
            survey(step);
            return false;
        }
        // Growing beyond what the stages can hold would only waste an attempt.
        set_next_length(step.length / reach,
                        std::min(factor_for(verdict.error),
                                 0.9 * most_stiffness_for_chebyshev / stiffness.total));
        if (verdict.is_accepted()) {
            explicit_.accept(values_);
            start_transport_rate_ = end_transport_rate;
        }
        return verdict.is_accepted();
    }

    bool attempt_implicit(const StepSpan& step) {
        // PETSc holds the mean error to the tolerance, so single nodes err by more.
        constexpr double leniency = 10;
        judge_.start(step, tolerance_);
        SpeciesColumns& result = explicit_.spare_columns();
        auto [is_accepted, factor] = implicit_->attempt(step, values_, judge_, result);
        if (is_accepted) {
            judge_.clip(result, leniency);
            const StepJudge::Verdict verdict = judge_.conclude();
            if (verdict.bounds_gave_way) {
                implicit_->restart();
                return false;
            }
            is_accepted = verdict.is_accepted();
            factor = std::min(factor, factor_for(verdict.error));
        }
        set_next_length(step.length, factor);
        choice_.note_implicit_step(is_accepted ? stiffness_of(step) : MethodChoice::Stiffness());
        is_accepted ? std::swap(values_, result) : implicit_->forget_last_step();
        return is_accepted;
    }

    ImplicitMethod& implicit_method() {
        if (!implicit_) {
            implicit_ = make_implicit_method(problem_, sources_, ranges_, tolerance_, duration_);
        }
        return *implicit_;
    }

    void restart_implicit_method() {
        if (implicit_) {
            implicit_->restart();
        }
    }

    double tolerance_;
    Method method_;
    std::unique_ptr<ImplicitMethod> implicit_;  ///< only while it is in use
    MethodChoice choice_;
    ChangeHistory history_;
    CollapseWatch watch_;

    double next_length_;  ///< on the clock
    double start_transport_rate_ = -1;
    double wave_rate_ = 0;
};

}  // namespace

std::unique_ptr<Stepper> make_adaptive_stepper(Problem& problem, const AdaptiveSettings& settings) {
    return std::make_unique<AdaptiveStepper>(problem, settings);
}

}  // namespace morphogen
