#pragma once

#include "pde/steppers/explicit_method.hpp"
#include "pde/steppers/source_survey.hpp"
#include "pde/steppers/stepper.hpp"

namespace morphogen {

/// What the steppers with lumped mass share: the terms, the species' bounds, and explicit steps.
class BoundedStepper : public Stepper {
public:
    std::span<const Interval> bounds() const override { return ranges_.bounds(); }

protected:
    /// `problem` must outlive this. `duration` is that of the whole run.
    BoundedStepper(Problem& problem, double duration, bool forms_turing_pattern);

    /// Takes over the values at the start of `whole`. True if that has moved a bound.
    bool start_with(const StepSpan& whole, std::span<const double> values);
    /// Dilutes the values as the tissue stretches in no time, and returns `to`.
    double carry(double from, double to);
    /// Finds du/dt at the step's start, and how fast the sources act there.
    void survey_sources_at(const StepSpan& step);
    Transport::Speeds transport_speeds(double time);

    Problem& problem_;
    Domain& domain_;
    double duration_;
    Sources sources_;
    Transport transport_;
    Ranges ranges_;
    StepJudge judge_;
    ExplicitMethod explicit_;
    SpeciesColumns values_;
    SourceSurvey survey_;
};

}  // namespace morphogen
