#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/expression/intervals.hpp"
#include "core/state.hpp"

namespace morphogen {

/// How large each species is, and the bounds that it has never left. The same on all ranks.
///
/// Diffusion cannot take a species out of the range of its starting and Dirichlet values. So that
/// range bounds it until its own source is found to push it out. The bound then gives way, to zero
/// if that lies beyond it and otherwise for good. Nothing is assumed about the kinetics.
class Ranges {
public:
    /// With `signs_only`, a species is bounded by zero or not at all.
    Ranges(int species_count, bool signs_only);

    std::span<const Interval> bounds() const { return bounds_; }
    /// The largest size that a species has at present, but at least a tiny share of its greatest.
    double size(int species) const;
    double greatest_size(int species) const { return greatest_[species]; }
    /// Whether it has been zero everywhere so far.
    bool is_absent(int species) const;
    /// Whether it has had one sign so far.
    bool keeps_sign(int species) const;
    /// A value this far past a bound is there by rounding alone.
    double slack(int species) const { return 1e-13 * size(species); }

    /// Notes the present values, and widens the bounds to hold them. True if any has changed.
    bool include(std::span<const Interval> extremes);
    void note_size(int species, double size);
    /// Until the next `include`, the species counts as at least this large.
    void expect_size(int species, double size) { expected_[species] = size; }
    /// For a species that something other than its source can take past any bound.
    void unbind(int species) { bounds_[species] = {-INFINITY, INFINITY}; }
    void lower_bound_gives_way(int species);
    void upper_bound_gives_way(int species);

    void save(StateWriter& state) const;
    void load(StateReader& state);

private:
    bool signs_only_;
    std::vector<Interval> bounds_;
    std::vector<double> sizes_;
    std::vector<double> expected_;
    std::vector<double> greatest_;
};

}  // namespace morphogen
