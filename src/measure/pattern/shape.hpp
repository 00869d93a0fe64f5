#pragma once

#include "measure/pattern/dominant_wave.hpp"
#include "measure/pattern/pattern.hpp"

namespace morphogen::patterns {

/// Shifts and scales the shades to a mean of 0 and a range of 1. Returns the range that they had.
/// Collective.
double standardise(const Canvas& canvas, Shades& shades);

/// The measures of standardised shades whose wave is known. They are uniform if, once the noise is
/// blurred away, their range is no more than `least_contrast`. Collective.
PatternMeasures describe_pattern(const Canvas& canvas, const Shades& shades,
                                 const DominantWave& wave, double least_contrast);

}  // namespace morphogen::patterns
