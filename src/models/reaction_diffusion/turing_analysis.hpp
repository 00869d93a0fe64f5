#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/reaction_diffusion/settings.hpp"
#include "stability/dispersion.hpp"

namespace morphogen::reaction_diffusion {

/// A wave that fits the domain.
struct Mode {
    std::string name;
    double wavenumber = 0;  ///< on the domain as it starts
};

/// The linear stability of an input's uniform state, on its domain.
struct TuringAnalysis {
    /// Collective. Throws RunError if no steady state is found.
    static TuringAnalysis of(Settings settings, const Communicator& ranks);
    TuringAnalysis(const Settings& settings, Domain& domain);

    std::vector<double> steady_state;
    Dispersion dispersion;
    std::optional<Dispersion::Band> band;

    /// How much smaller and larger than at the start the domain gets, as a length.
    double least_scale = 1;
    double greatest_scale = 1;
    /// The longest waves first, up to the last that can grow during the run, and at least a dozen.
    std::vector<Mode> modes;
    /// What the analysis leaves out for this input.
    std::vector<std::string> caveats;

    bool is_turing_unstable() const { return band && dispersion.is_stable_without_diffusion(); }
};

}  // namespace morphogen::reaction_diffusion
