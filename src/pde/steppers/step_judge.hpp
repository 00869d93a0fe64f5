#pragma once

#include "pde/problem.hpp"
#include "pde/ranges.hpp"
#include "pde/sources.hpp"
#include "pde/steppers/step_span.hpp"

namespace morphogen {

/// Holds a step to the bounds, and weighs its error in a way that no unit changes:
///
///     |error| / (tolerance (|value| + floor))
///
/// The floor is the species' size, or a small share of that if it keeps its sign. An error within
/// the rounding of the sources or of the Dirichlet values always passes: no step could do better.
class StepJudge {
public:
    /// The first three must outlive this. `small_share` is for species that keep their sign.
    StepJudge(const Problem& problem, Sources& sources, Ranges& ranges, double small_share);

    /// Finds those rounding errors, for the next few steps. The domain must be at `time`, and du/dt
    /// is `rates`. Collective.
    void survey_rounding(double time, const SpeciesColumns& values, const SpeciesColumns& rates);

    void start(const StepSpan& step, double tolerance);
    double tolerance() const { return tolerance_; }
    double floor(int species) const { return floors_[species]; }

    /// Imposes the Dirichlet values, and cuts the others back to the bounds. What it cuts counts as
    /// error, over `leniency`. If there are flows, the amount that this adds is taken back from the
    /// whole species, which is collective. The domain must be at the step's end.
    void clip(SpeciesColumns& values, double leniency);
    void count_errors(const double* errors, const double* values, int species, int count);

    struct Verdict {
        double error;  ///< at most 1 if the step is accurate enough
        /// The sources push a species past a bound. That has given way, and the step must be
        /// redone.
        bool bounds_gave_way;

        bool is_accepted() const { return error <= 1 && !bounds_gave_way; }
    };
    /// Collective. If the step is accepted, the ranges take note of it.
    Verdict conclude();

private:
    /// What is found for each species; ranks are combined by taking the largest.
    enum Finding { size, pushed_below, pushed_above, findings_per_species };
    double& found(int species, Finding what) {
        return findings_[species * findings_per_species + what];
    }
    double& error() { return findings_.back(); }

    void impose_dirichlet_values(SpeciesColumns& values);
    void cut_back(int species, double* values, const double* sources, int count, double leniency);
    void note_gain(int species, NodeBlock block);
    void take_back_gains(SpeciesColumns& values);

    const Problem& problem_;
    Sources& sources_;
    Ranges& ranges_;
    double small_share_;
    std::vector<NodeBlock> blocks_;

    double time_ = 0;
    double duration_ = 0;  ///< of the step
    double tolerance_ = 0;
    std::vector<double> floors_;
    struct Rounding {
        double of_source = 0;
        double of_dirichlet_values = 0;
    };
    std::vector<Rounding> rounding_;
    std::vector<double> findings_;
    std::vector<int> outside_;  ///< the species that leave their bounds in a block
    AlignedVector cuts_;
    /// For each species, the amount that cutting has added. Empty if that is left as it is.
    std::vector<double> gains_;
};

}  // namespace morphogen
