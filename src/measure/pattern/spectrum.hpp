#pragma once

#include <vector>

#include "measure/pattern/chebyshev.hpp"

namespace morphogen::patterns {

/// The waves of nearly one length, in all directions.
struct SpectralBin {
    double wavenumber = 0;
    double power = 0;  ///< the part of the field's variance that they hold
    double modes = 0;  ///< about how many such waves fit the canvas
};

/// The power spectrum of a field, by the kernel polynomial method: from the field's products with
/// its Chebyshev terms, which are called moments. More moments make it sharper.
class Spectrum {
public:
    /// The shades must have a mean of 0, and lie between -1 and 1. Collective.
    Spectrum(const Canvas& canvas, const Shades& shades);

    /// Takes half as many moments again. Collective.
    void sharpen();
    /// A pure wave is smeared over this share of its wavenumber, as a standard deviation.
    double smear_at(double wavenumber) const;
    /// From long waves to short ones, in equal ratios.
    const std::vector<SpectralBin>& bins() const { return bins_; }
    double variance() const { return moments_[0]; }

private:
    void extend_to(std::size_t count);
    void fill_bins();
    double angle_of(double wavenumber) const;

    const Canvas& canvas_;
    ChebyshevTerms terms_;
    std::vector<double> moments_;
    std::vector<SpectralBin> bins_;
};

}  // namespace morphogen::patterns
