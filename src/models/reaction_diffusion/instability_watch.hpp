#pragma once

#include "models/reaction_diffusion/linear_theory.hpp"
#include "pde/steppers/stepper.hpp"

namespace morphogen::reaction_diffusion {

/// Sees to it that a pattern starts when it should. All calls are collective.
///
/// An implicit step much longer than a mode's growth time damps that mode, and the error estimate
/// cannot tell while the mode is still tiny. A Dirichlet condition saves us: it forces the pattern,
/// which is then never tiny.
class InstabilityWatch {
public:
    /// `problem` must outlive this.
    InstabilityWatch(const Problem& problem, const Stepping& stepping, const LinearTheory& theory,
                     std::uint64_t seed);

    bool is_needed(std::span<const double> values) const;

    /// At most `longest`. The Dirichlet conditions last changed at `last_switch`.
    double longest_step(double time, double last_switch, double longest) const;

    /// Disturbs the values by a ten-billionth. Otherwise rounding errors would seed new modes, and
    /// they differ with the rank count.
    void add_jitter(std::int64_t step, const Stepper& stepper, std::span<double> values) const;

private:
    const Problem& problem_;
    Vigilance vigilance_;
    double end_;
    double reaction_rate_;
    int steps_per_jitter_;  ///< it costs as much as an explicit step
    bool keeps_amounts_;    ///< to rounding, which takes a sum over the mesh
    std::uint64_t seed_;
};

/// Whether the first species varies by no more than this share of its size.
bool is_uniform_within(double share, const Problem& problem, std::span<const double> values);

}  // namespace morphogen::reaction_diffusion
