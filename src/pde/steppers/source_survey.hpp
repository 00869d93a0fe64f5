#pragma once

#include "pde/ranges.hpp"
#include "pde/sources.hpp"
#include "pde/transport.hpp"

namespace morphogen {

/// How fast the sources act, anywhere on the mesh. Each is a rate in time.
struct SourceSurvey {
    /// An estimate of the spectral radius of their Jacobian, among the modes that do not grow.
    double stiffness = 0;
    /// How fast they could amplify a disturbance.
    double possible_growth = 0;
    /// How fast they do amplify a value so near to zero or a bound that no error estimate sees it.
    double seed_growth = 0;
    /// The largest size of each derivative, laid out as in Term. Only if there are flows.
    std::vector<double> strengths{};
};

/// `rates` is du/dt at `values`. The domain must be at `time`. Collective.
SourceSurvey survey_sources(Sources& sources, const Transport& transport, const Ranges& ranges,
                            double time, const SpeciesColumns& values, const SpeciesColumns& rates);

/// Where a species' derivatives are taken if it is nearer to zero, as a share of its size.
constexpr double nearest_to_zero = 1e-8;

}  // namespace morphogen
