#include "pde/steppers/bounded_stepper.hpp"

#include "pde/column_math.hpp"

namespace morphogen {

BoundedStepper::BoundedStepper(Problem& problem, double duration, bool forms_turing_pattern)
    : problem_(problem),
      domain_(problem.domain()),
      duration_(duration),
      sources_(problem.equations),
      transport_(problem.equations, domain_),
      ranges_(problem.species_count(),
              forms_turing_pattern || domain_.growth().dilutes() || transport_.concentrates()),
      // A front is steered by its smallest values, and a Turing pattern is not.
      judge_(problem, sources_, ranges_, forms_turing_pattern ? 0.5 : 0.01),
      explicit_(problem, transport_, sources_, ranges_),
      values_(problem.species_count(), problem.mesh()) {
    transport_.fix(problem.dirichlet.mask());
    const std::vector<bool> changes_sign = problem.equations.any_term(&Term::may_change_sign);
    for (int species = 0; species < problem.species_count(); ++species) {
        if (changes_sign[species] || problem.equations.is_algebraic[species]) {
            ranges_.unbind(species);
        }
    }
}

double BoundedStepper::carry(double from, double to) {
    if (!domain_.growth().dilutes()) {
        return to;
    }
    std::vector<double> before(problem_.mesh().owned_nodes);
    domain_.move_to(Instant::at(from));
    for (int node = 0; node < std::ssize(before); ++node) {
        before[node] = domain_.dilution(node);
    }
    domain_.move_to(Instant::at(to));
    for (int species = 0; species < values_.count(); ++species) {
        for (int node = 0; node < std::ssize(before); ++node) {
            values_[species][node] *= domain_.dilution(node) / before[node];
        }
    }
    return to;
}

/// The growth and the Dirichlet values may jump at the very start.
bool BoundedStepper::start_with(const StepSpan& whole, std::span<const double> values) {
    values_.read(values);
    carry(whole.start, whole.earliest);
    domain_.move_to(Instant::moving(whole.earliest));
    problem_.dirichlet.impose(domain_, whole.earliest, values_);
    std::vector<double> largest;
    for (int species = 0; species < values_.count(); ++species) {
        const auto [low, high] = extremes_of(values_[species], problem_.mesh().owned_nodes);
        largest.insert(largest.end(), {-low, high});
    }
    problem_.mesh().ranks.max_each<double>(largest);
    std::vector<Interval> extremes(values_.count());
    for (int species = 0; species < values_.count(); ++species) {
        extremes[species] = {-largest[2 * species], largest[2 * species + 1]};
    }
    return ranges_.include(extremes);
}

void BoundedStepper::survey_sources_at(const StepSpan& step) {
    explicit_.start_from(step, values_);
    survey_ = survey_sources(sources_, transport_, ranges_, step.earliest, values_,
                             explicit_.start_rates());
    judge_.survey_rounding(step.earliest, values_, explicit_.start_rates());
}

Transport::Speeds BoundedStepper::transport_speeds(double time) {
    domain_.move_to(Instant::moving(time));
    transport_.look_at(time, values_, {});
    return transport_.speeds(survey_.strengths);
}

}  // namespace morphogen
