#include "measure/pattern/dominant_wave.hpp"

#include <algorithm>
#include <numbers>

#include "measure/pattern/anisotropy.hpp"
#include "measure/pattern/spectrum.hpp"

namespace morphogen::patterns {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

/// A wave that fits into the canvas fewer times may be a gradient that lies under the pattern.
constexpr double fewest_repeats = 2.5;
/// With so much smear a peak can be noticed, and with so much it can be measured.
constexpr double smear_to_notice = 0.16;
constexpr double smear_to_measure = 0.07;
/// Noise is judged from waves of up to so many nodes.
constexpr double longest_short_wave = 16;

/// Weights around a wavenumber, by the logarithm of the ratio to it.
double bell(double distance, double width) {
    return std::exp(-distance * distance / (2 * width * width));
}
double narrow_window(double distance) {
    return bell(distance, 0.12);
}
double plateau(double distance, double half_width) {
    const double square = distance * distance / (half_width * half_width);
    return std::exp(-square * square * square);
}
/// It takes in a whole peak, but not the next one of a hexagonal pattern, at a ratio of 1.73.
double wide_window(double distance) {
    return plateau(distance, 0.38);
}

/// White noise gives every mode the same power. A quantile over the short waves finds that level,
/// even if a pattern lies among them.
double noise_per_mode(const std::vector<SpectralBin>& bins, double spacing, double quantile) {
    std::vector<double> levels;
    for (const SpectralBin& bin : bins) {
        const double nodes_per_wave = full_turn / (bin.wavenumber * spacing);
        if (nodes_per_wave > 2.5 && nodes_per_wave < longest_short_wave && bin.modes > 0) {
            levels.push_back(std::max(0.0, bin.power / bin.modes));
        }
    }
    std::ranges::sort(levels);
    return levels.empty() ? 0
                          : levels[static_cast<int>(quantile * static_cast<double>(levels.size()))];
}

/// Reads a spectrum at its present sharpness.
class PeakSearch {
public:
    PeakSearch(const Spectrum& spectrum, const Canvas::Geometry& geometry, bool may_be_noise)
        : spectrum_(spectrum),
          geometry_(geometry),
          noise_(may_be_noise ? noise_per_mode(spectrum.bins(), geometry.spacing, 0.5) : 0) {
        for (const SpectralBin& bin : spectrum.bins()) {
            logarithms_.push_back(std::log(bin.wavenumber));
        }
        find_peaks();
    }

    std::optional<DominantWave> dominant() const {
        if (peaks_.empty()) {
            return std::nullopt;
        }
        const SpectralBin peak = fundamental_of(pattern_over(strongest()));
        const SpectralBin whole = whole_peak(peak);
        // Sharp outlines raise the median, and are no reason to blur the pattern.
        const double least_noise =
            std::min(noise_, noise_per_mode(spectrum_.bins(), geometry_.spacing, 0.2));
        return DominantWave{full_turn / whole.wavenumber, whole.power,
                            least_noise * static_cast<double>(geometry_.nodes), is_isolated(peak),
                            repeats(whole)};
    }

    /// Whether a sharper spectrum would tell the same.
    bool settles(const DominantWave& wave) const {
        const double most_smear = wave.is_isolated ? smear_to_notice : smear_to_measure;
        double unresolved = 0;
        for (const SpectralBin& bin : spectrum_.bins()) {
            unresolved += spectrum_.smear_at(bin.wavenumber) > most_smear ? excess(bin) : 0;
        }
        const double longest_repeating = full_turn * fewest_repeats / geometry_.extent;
        return spectrum_.smear_at(full_turn / wave.wavelength) <= smear_to_measure &&
               (unresolved < (wave.is_isolated ? 0.1 : 0.04) * wave.power ||
                spectrum_.smear_at(longest_repeating) <= most_smear);
    }

private:
    double excess(const SpectralBin& bin) const { return bin.power - noise_ * bin.modes; }
    bool repeats(const SpectralBin& peak) const {
        return peak.wavenumber * geometry_.extent >= full_turn * fewest_repeats;
    }

    /// The bins in a window as one, without the noise, at their root-mean-square wavenumber.
    template <class Window>
    SpectralBin band(double wavenumber, const Window& window) const {
        const double centre = std::log(wavenumber);
        SpectralBin sum;
        double squares = 0;
        for (std::size_t index = 0; index < logarithms_.size(); ++index) {
            if (const double distance = logarithms_[index] - centre; std::abs(distance) < 0.7) {
                const SpectralBin& bin = spectrum_.bins()[index];
                const double weight = window(distance);
                sum.power += weight * excess(bin);
                sum.modes += weight * bin.modes;
                squares += weight * excess(bin) * bin.wavenumber * bin.wavenumber;
            }
        }
        sum.wavenumber = squares > 0 && sum.power > 0 ? std::sqrt(squares / sum.power) : wavenumber;
        return sum;
    }

    /// The fewer modes a band has, the further chance alone can lift it.
    bool stands_out(const SpectralBin& peak) const {
        const double modes = std::max(1.0, peak.modes);
        return peak.power > noise_ * (1.5 * modes + 6 * std::sqrt(modes) + 12) &&
               peak.power > 2e-3 * spectrum_.variance() &&
               peak.wavenumber * geometry_.shortest_wavelength < 1.001 * full_turn;
    }

    void find_peaks() {
        std::vector<SpectralBin> bands;
        for (const SpectralBin& bin : spectrum_.bins()) {
            bands.push_back(band(bin.wavenumber, narrow_window));
            bands.back().wavenumber = bin.wavenumber;
        }
        for (std::size_t index = 0; index < bands.size(); ++index) {
            const double power = bands[index].power;
            if ((index == 0 || power > bands[index - 1].power) &&
                (index + 1 == bands.size() || power >= bands[index + 1].power) &&
                stands_out(bands[index])) {
                peaks_.push_back(bands[index]);
            }
        }
    }

    /// Edges split the peak of a wave that does not fit between them, by about this ratio.
    double splitting_at(double wavenumber) const {
        const double wavelength = full_turn / wavenumber;
        const double breadth = geometry_.size / std::pow(geometry_.extent, geometry_.dimension - 1);
        const double between_edges = breadth > 1.5 * wavelength ? breadth : geometry_.extent;
        return geometry_.has_edge ? wavelength / between_edges : 0;
    }

    /// Edges give a peak a lopsided foot, so its middle counts most. The window is wide enough for
    /// a split peak, and otherwise leaves out the next one of a square pattern, at a ratio of 1.41.
    SpectralBin whole_peak(SpectralBin peak) const {
        const double splitting = splitting_at(peak.wavenumber);
        const auto window = [&](double distance) {
            return bell(distance, std::max(0.14, splitting)) *
                   plateau(distance, std::clamp(1.15 * splitting, 0.28, 0.5));
        };
        for (int pass = 0; pass < 8; ++pass) {
            peak = band(peak.wavenumber, window);
        }
        return {peak.wavenumber, std::max(peak.power, band(peak.wavenumber, wide_window).power)};
    }

    /// A harmonic always has another between two thirds and half of its wavenumber.
    bool is_isolated(const SpectralBin& peak) const {
        double below = 0;
        for (const SpectralBin& bin : spectrum_.bins()) {
            const double ratio = peak.wavenumber / bin.wavenumber;
            below += ratio > 1.45 && ratio < 2.5 ? excess(bin) : 0;
        }
        return below < 0.15 * band(peak.wavenumber, wide_window).power;
    }

    SpectralBin strongest() const { return std::ranges::max(peaks_, {}, &SpectralBin::power); }

    /// The harmonics of a step or a single spot only ever fall.
    bool rises_above_longer_waves(const SpectralBin& peak) const {
        return std::ranges::all_of(std::array{1.5, 1.8, 2.1, 2.5, 3.0}, [&](double ratio) {
            return peak.power > 1.2 * band(peak.wavenumber / ratio, narrow_window).power;
        });
    }

    /// A gradient may be stronger than the pattern on it.
    SpectralBin pattern_over(const SpectralBin& gradient) const {
        SpectralBin pattern{.power = 0.01 * gradient.power};
        for (const SpectralBin& peak : peaks_) {
            if (!repeats(gradient) && peak.wavenumber > 3.5 * gradient.wavenumber &&
                peak.power > pattern.power && rises_above_longer_waves(peak)) {
                pattern = peak;
            }
        }
        return pattern.wavenumber > 0 ? pattern : gradient;
    }

    /// Thin lines and small dots have harmonics that hold as much power as their fundamental, but
    /// spread it over more wavenumbers.
    SpectralBin fundamental_of(const SpectralBin& harmonic) const {
        SpectralBin best = harmonic;
        for (const SpectralBin& peak : peaks_) {
            const double ratio = harmonic.wavenumber / peak.wavenumber;
            if (ratio > 1.4 && ratio < highest_harmonic && peak.power > 0.2 * harmonic.power &&
                peak.power / peak.wavenumber > best.power / best.wavenumber &&
                peak.power > 2 * band(peak.wavenumber / 1.5, narrow_window).power) {
                best = peak;
            }
        }
        return is_isolated(harmonic) ? harmonic : best;
    }

    const Spectrum& spectrum_;
    const Canvas::Geometry& geometry_;
    double noise_;
    std::vector<double> logarithms_;  ///< of the bins' wavenumbers
    std::vector<SpectralBin> peaks_;
};

std::optional<DominantWave> search_spectrum(const Canvas& canvas, const Shades& shades,
                                            double longest, bool may_be_noise) {
    const double lowest = full_turn / std::min(longest, 8 * canvas.geometry().extent);
    Spectrum spectrum(canvas, shades);
    // On an uneven mesh, the first moments only tell apart waves on its smallest cells.
    const double lowest_short = full_turn / (longest_short_wave * canvas.geometry().spacing);
    while (spectrum.smear_at(lowest_short) > smear_to_notice) {
        spectrum.sharpen();
    }
    for (;; spectrum.sharpen()) {
        const PeakSearch search(spectrum, canvas.geometry(), may_be_noise);
        const std::optional<DominantWave> wave = search.dominant();
        if (!wave || search.settles(*wave) || spectrum.smear_at(lowest) <= smear_to_measure) {
            return wave;
        }
    }
}

/// Streaks of random widths have no peak, but unlike noise they have a direction.
bool has_streaks(const Canvas& canvas, Shades shades) {
    if (!canvas.geometry().is_evenly_divided || canvas.geometry().nodes < 400) {
        return false;  // the canvas itself, or chance, could give noise a direction
    }
    canvas.update_ghosts(shades);
    return anisotropy_of(canvas, shades) > 0.5;
}

}  // namespace

std::optional<DominantWave> find_dominant_wave(const Canvas& canvas, const Shades& shades,
                                               double longest) {
    const auto wave = search_spectrum(canvas, shades, longest, true);
    return !wave && has_streaks(canvas, shades) ? search_spectrum(canvas, shades, longest, false)
                                                : wave;
}

}  // namespace morphogen::patterns
