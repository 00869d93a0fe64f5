// A photograph differs from a simulated field in two ways: its lighting is uneven, and it has far
// more pixels than its pattern needs.

#include "measure/pattern/picture_pattern.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "data/picture.hpp"
#include "measure/pattern/few_repeats.hpp"
#include "measure/pattern/lattice_canvas.hpp"
#include "measure/pattern/shape.hpp"

namespace morphogen {
namespace {

using patterns::DominantWave;
using patterns::LatticeCanvas;
using patterns::Shades;

/// A larger picture is halved, unless its pattern is finer than so many pixels.
constexpr double few_pixels = 3e5;
constexpr double fine_wavelength = 20;
/// Rounding to 8 bits turns a smooth shading into bands, which differ by less than this.
constexpr double least_brightness_contrast = 2.5 / 255;

Picture halved(const Picture& picture) {
    Picture half{picture.columns / 2, picture.rows / 2};
    for (int y = 0; y < 2 * half.rows; y += 2) {
        for (int x = 0; x < 2 * half.columns; x += 2) {
            const int sum = picture.level(x, y) + picture.level(x + 1, y) +
                            picture.level(x, y + 1) + picture.level(x + 1, y + 1);
            half.levels.push_back(static_cast<std::uint16_t>(sum / 4));
        }
    }
    return half;
}

/// The polynomial of degree 0, 1 or 2 at `count` pixels. Those of different degrees are orthogonal.
std::vector<double> orthogonal_polynomial(int degree, int count) {
    std::vector<double> values(count);
    for (int pixel = 0; pixel < count; ++pixel) {
        const double place = (pixel + 0.5) / count - 0.5;
        const double mean_square = (1 - 1.0 / count / count) / 12;
        values[pixel] = std::array{1.0, place, place * place - mean_square}[degree];
    }
    return values;
}

/// Subtracts the multiple of across(x) down(y) that fits best, and returns its variance.
double subtract_fit(Shades& shades, const std::vector<double>& across,
                    const std::vector<double>& down) {
    const auto for_each_pixel = [&](const auto& visit) {
        auto shade = shades.begin();
        for (const double of_row : down) {
            for (const double of_column : across) {
                visit(*shade++, of_row * of_column);
            }
        }
    };
    double product = 0;
    double square = 0;
    for_each_pixel([&](double shade, double term) {
        product += shade * term;
        square += term * term;
    });
    for_each_pixel([&](double& shade, double term) { shade -= product / square * term; });
    return product * product / square / static_cast<double>(shades.size());
}

/// By Pearson's inequality, kurtosis less squared skewness is 1 for two tones, and otherwise more.
bool has_two_tones(const LatticeCanvas& canvas, const Shades& shades) {
    const double variance = canvas.mean([&](int node) { return std::pow(shades[node], 2); });
    const double third =
        canvas.mean([&](int node) { return shades[node] * std::pow(shades[node], 2); });
    const double fourth =
        canvas.mean([&](int node) { return std::pow(std::pow(shades[node], 2), 2); });
    return fourth * variance - third * third <= 1.25 * std::pow(variance, 3);
}

/// A picture at one size.
class Photograph {
public:
    explicit Photograph(const Picture& picture)
        : canvas_({picture.columns, picture.rows}, Communicator(MPI_COMM_SELF)),
          shades_(picture.levels.begin(), picture.levels.end()),
          shorter_side_(std::min(picture.columns, picture.rows)) {
        const double brightest = canvas_.range(shades_)[1];
        const double range = patterns::standardise(canvas_, shades_);
        least_contrast_ = std::max(least_relative_contrast * brightest,
                                   least_brightness_contrast * Picture::white) /
                          std::max(range, 1.0);
        evenly_lit_ = shades_;
        if (has_two_tones(canvas_, shades_)) {
            return;  // the light is even, and one large spot must not be taken for it
        }
        for (int in_x = 0; in_x < std::min(3, picture.columns); ++in_x) {
            for (int in_y = 0; in_y < std::min(3, picture.rows); ++in_y) {
                lighting_ += subtract_fit(evenly_lit_, orthogonal_polynomial(in_x, picture.columns),
                                          orthogonal_polynomial(in_y, picture.rows));
            }
        }
    }

    std::optional<DominantWave> dominant_wave(double longest) const {
        return patterns::find_dominant_wave(canvas_, evenly_lit_, longest);
    }

    /// A wave that halving would harm, if it holds much of what is neither noise nor lighting.
    std::optional<DominantWave> fine_wave() const {
        const auto wave = dominant_wave(fine_wavelength);
        const double variance =
            canvas_.mean([&](int node) { return evenly_lit_[node] * evenly_lit_[node]; });
        if (!wave || wave->wavelength > fine_wavelength ||
            wave->power < 0.2 * (variance - wave->noise)) {
            return std::nullopt;
        }
        return wave->is_isolated ? wave
                                 : dominant_wave(patterns::highest_harmonic * fine_wavelength);
    }

    PatternMeasures measure(const std::optional<DominantWave>& wave) const {
        if (!wave || is_left_over_from_lighting(*wave)) {
            return {};
        }
        // What was taken for lighting may be part of a pattern that is as large as the picture.
        const bool is_lit_unevenly = wave->repeats && lighting_ > 0.25 * wave->power;
        return patterns::describe_pattern(canvas_, is_lit_unevenly ? evenly_lit_ : shades_, *wave,
                                          least_contrast_);
    }

private:
    bool is_left_over_from_lighting(const DominantWave& wave) const {
        const double swing = std::sqrt(8 * wave.power);
        return wave.power < 0.1 * lighting_ &&
               (wave.wavelength > 0.3 * shorter_side_ || swing < least_contrast_);
    }

    LatticeCanvas canvas_;
    Shades shades_;
    double shorter_side_;
    Shades evenly_lit_;
    double lighting_ = 0;  ///< the variance of what was taken away
    double least_contrast_ = 0;
};

PatternMeasures measure_in_pixels(Picture picture) {
    for (double pixel_size = 1;; pixel_size *= 2) {
        const Photograph photograph(picture);
        const bool is_small = static_cast<double>(picture.levels.size()) <= few_pixels ||
                              std::min(picture.columns, picture.rows) < 4;
        const auto wave = is_small ? photograph.dominant_wave(HUGE_VAL) : photograph.fine_wave();
        if (is_small || wave) {
            PatternMeasures measures = photograph.measure(wave);
            measures.wavelength *= pixel_size;
            return measures;
        }
        picture = halved(picture);
    }
}

}  // namespace

PicturePattern measure_picture(const std::filesystem::path& file) {
    try {
        Picture picture = read_picture(file);
        require_room_to_measure({picture.columns, picture.rows}, Communicator(MPI_COMM_SELF),
                                "its size");
        PicturePattern pattern{{}, picture.columns, picture.rows, picture.warnings()};
        pattern.measures = measure_in_pixels(std::move(picture));
        if (fewest_trusted_repeats * pattern.measures.wavelength >
            std::min(pattern.columns, pattern.rows)) {
            pattern.warnings.emplace_back(
                "fewer than three wavelengths fit its shorter side, so the wavelength may be far "
                "off");
        }
        for (std::string& warning : pattern.warnings) {
            warning = fmt::format("{}: {}", file.string(), warning);
        }
        return pattern;
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", file.string(), error.what()));
    }
}

}  // namespace morphogen
