#pragma once

#include <cmath>
#include <optional>

#include "measure/pattern/canvas.hpp"

namespace morphogen::patterns {

/// The peak of a spectrum that stands for the pattern.
struct DominantWave {
    double wavelength = 0;
    double power = 0;          ///< the variance in the peak, without noise
    double noise = 0;          ///< the variance of what is independent from node to node
    bool is_isolated = false;  ///< from longer waves, so that it cannot be a harmonic
    bool repeats = false;      ///< whether it fits into the canvas several times
};

/// A fundamental is sought up to so many times the wavelength of the strongest peak.
constexpr double highest_harmonic = 12;

/// Empty if nothing stands out from the noise. The shades must have a mean of 0, and lie between
/// -1 and 1. The work grows with the wavelength, so the search may be ended at a `longest` one.
/// Collective.
std::optional<DominantWave> find_dominant_wave(const Canvas& canvas, const Shades& shades,
                                               double longest = HUGE_VAL);

}  // namespace morphogen::patterns
