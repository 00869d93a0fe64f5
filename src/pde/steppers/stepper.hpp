#pragma once

#include <memory>
#include <optional>
#include <span>

#include "core/state.hpp"
#include "pde/problem.hpp"

namespace morphogen {

/// Advances a Problem in time. All calls are collective.
class Stepper {
public:
    virtual ~Stepper() = default;

    /// Takes one step from `time`, or a few explicit ones, and returns the new time. It lands
    /// exactly on `stop` if it gets that far, and if adaptive goes no further than `longest`.
    /// `values` holds each species at each own node; if the step fails, this throws and leaves them
    /// as they were.
    virtual double step(std::span<double> values, double time, double stop, double longest) = 0;

    /// To be called when the Dirichlet conditions have changed.
    virtual void restart() = 0;

    /// Whether the first choice of linear solver has failed, and a slower one taken over.
    virtual bool has_fallen_back() const = 0;

    /// What each species has kept within so far; empty if the stepper does not follow that.
    virtual std::span<const Interval> bounds() const { return {}; }

    virtual void save(StateWriter& state) const = 0;
    virtual void load(StateReader& state) = 0;
};

struct AdaptiveSettings {
    enum class Method { cheapest, only_explicit, only_implicit };

    double tolerance = 1e-4;
    double duration = 1;  ///< of the whole run
    Method method = Method::cheapest;
    /// Whether a Turing pattern is expected. That soon leaves the range of its starting values, and
    /// then settles, so that the errors of earlier steps fade instead of adding up.
    bool forms_turing_pattern = false;
};

/// Explicit or implicit steps, whichever are cheaper, chosen to meet the tolerance. `problem` must
/// outlive the stepper.
std::unique_ptr<Stepper> make_adaptive_stepper(Problem& problem, const AdaptiveSettings& settings);

/// The scheme of Madzvamuse et al. (2002): backward Euler with fixed steps, one species at a time.
std::unique_ptr<Stepper> make_picard_stepper(Problem& problem, double step, int iterations);

/// For steps whose length is known before they are taken, as noise needs.
struct PlannedSettings {
    double duration = 1;  ///< of the whole run
    /// The user's. Otherwise each is chosen from the rates at its start, to suit `tolerance`.
    std::optional<double> step{};
    double tolerance = 1e-4;
    AdaptiveSettings::Method method = AdaptiveSettings::Method::cheapest;
    std::uint64_t seed = 0;
};

/// All species together, with lumped mass. Given a step, it is backward Euler, or with noise the
/// implicit midpoint rule.
std::unique_ptr<Stepper> make_planned_stepper(Problem& problem, const PlannedSettings& settings);

/// Rounds down to one of four lengths in each octave, so that rounding errors in the rates, which
/// differ with the rank count, cannot change a step's length. No round number lies on a border.
double standard_length(double length);

/// Without this array, a stepper's state is loaded without its matrices, and so suits any mesh.
constexpr const char* implicit_state_name = "stepper/units";

/// Gives the algebraic species the values that their equations demand at `time`. Collective.
void settle_algebraic_species(Problem& problem, std::span<double> values, double time,
                              double duration);

}  // namespace morphogen
