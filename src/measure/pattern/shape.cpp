#include "measure/pattern/shape.hpp"

#include <algorithm>
#include <numbers>

#include "measure/pattern/anisotropy.hpp"
#include "measure/pattern/chebyshev.hpp"
#include "measure/pattern/patches.hpp"

namespace morphogen::patterns {
namespace {

/// A patch is round down to an ellipse about three times as long as it is wide.
constexpr double least_outline_ratio = 0.8;
constexpr double most_straightness = 0.85;
/// In 1, 2 and 3 dimensions. Parallel rods in a solid have 0.5, and are not layers.
constexpr std::array least_anisotropy_of_stripes{0.5, 0.5, 0.75};

/// As little as leaves the noise at a tenth of the pattern, since a blur also joins near spots.
double blur_against_noise(const DominantWave& wave, const Canvas::Geometry& geometry) {
    const double size_to_average =
        100 * wave.noise / wave.power * geometry.size / static_cast<double>(geometry.nodes);
    const double width =
        std::pow(size_to_average, 1.0 / geometry.dimension) / std::sqrt(4 * std::numbers::pi);
    return std::clamp(width, wave.wavelength / 20, wave.wavelength / 5);
}

Shades squares_of(Shades shades) {
    std::ranges::transform(shades, shades, shades.begin(), std::multiplies());
    return shades;
}

/// The square of the height of the features near each node. Unlike the variance, it does not depend
/// on how sparse they are.
Shades squared_contrast(const Canvas& canvas, const Shades& shades, double reach) {
    const Shades squares = squares_of(shades);
    const Shades variance = blurred(canvas, squares, reach);
    Shades contrast = blurred(canvas, squares_of(squares), reach);
    const double least_variance = 0.01 * canvas.range(variance)[1];
    for (int node = 0; node < canvas.own_nodes(); ++node) {
        contrast[node] /= std::max(variance[node], least_variance);
    }
    return contrast;
}

/// Takes away the local mean and divides by the local contrast, so that one threshold serves the
/// whole of an unevenly lit pattern. Blank regions are not raised to full contrast.
Shades evened_out(const Canvas& canvas, Shades shades, double wavelength) {
    std::ranges::transform(shades, blurred(canvas, shades, wavelength), shades.begin(),
                           std::minus());
    const Shades contrast = squared_contrast(canvas, shades, wavelength);
    const double least_contrast = 0.05 * canvas.range(contrast)[1];
    for (int node = 0; node < canvas.own_nodes(); ++node) {
        shades[node] /= std::sqrt(std::max(contrast[node], least_contrast));
    }
    standardise(canvas, shades);
    canvas.update_ghosts(shades);
    return shades;
}

/// The mean shades of the dark and the bright parts, with the threshold halfway between them.
struct Tones {
    double dark = 0;
    double bright = 0;

    double at(double share_of_the_way) const { return dark + share_of_the_way * (bright - dark); }
};

/// Finds the tones and the threshold from each other by turns, for shades with a mean of 0.
Tones tones_of(const Canvas& canvas, const Shades& shades) {
    const auto [lowest, highest] = canvas.range(shades);
    Tones tones{lowest, highest};
    for (int pass = 0; pass < 12; ++pass) {
        const double level = tones.at(0.5);
        const double share = canvas.mean([&](int node) { return shades[node] > level ? 1 : 0; });
        const double sum =
            canvas.mean([&](int node) { return shades[node] > level ? shades[node] : 0; });
        tones = {-sum / (1 - share), sum / share};
    }
    return tones;
}

/// The patches of one colour.
struct Census {
    double share = 0;  ///< of the canvas
    bool is_mostly_round = false;
    std::int64_t count = 0;
};

Census census_of_bright(const Canvas& canvas, const Shades& shades, const Tones& tones) {
    // A margin above the threshold parts patches that only touch, as on a chessboard.
    std::vector<BrightPatch> patches = find_patches(canvas, shades, tones.at(0.57));
    std::erase_if(patches, [&](const BrightPatch& patch) { return patch.summit < tones.at(0.68); });
    const auto is_round = [&](const BrightPatch& patch) {
        return canvas.geometry().dimension == 1 ||
               (std::pow(patch.outline_ratio, canvas.geometry().dimension - 1) >=
                    least_outline_ratio &&
                patch.straightness <= most_straightness && patch.share < 0.5);
    };
    Census census;
    double round_share = 0;
    for (const BrightPatch& patch : patches) {
        census.share += patch.share;
        round_share += is_round(patch) ? patch.share : 0;
    }
    census.is_mostly_round = round_share > census.share / 2;
    // What an edge cuts off is a spot among spots, but elsewhere it is the end of a stripe.
    const double usual_share =
        round_share / std::max(1.0, static_cast<double>(std::ranges::count_if(patches, is_round)));
    census.count = std::ranges::count_if(patches, [&](const BrightPatch& patch) {
        return patch.touches_edge
                   ? census.is_mostly_round && (is_round(patch) || patch.share <= usual_share)
                   : is_round(patch);
    });
    return census;
}

Census census_of_dark(const Canvas& canvas, Shades shades, const Tones& tones) {
    std::ranges::transform(shades, shades.begin(), std::negate());
    return census_of_bright(canvas, shades, {-tones.bright, -tones.dark});
}

PatternShape shape_of(const Census& bright, const Census& dark, bool is_aligned) {
    const bool has_spots = bright.is_mostly_round;
    const bool has_holes = dark.is_mostly_round;
    if (has_spots && has_holes) {  // as on a line: a colour that clearly covers more is the ground
        return bright.share > 1.5 * dark.share ? PatternShape::holes : PatternShape::spots;
    }
    if (has_spots || has_holes) {
        return has_spots ? PatternShape::spots : PatternShape::holes;
    }
    return is_aligned ? PatternShape::stripes : PatternShape::labyrinth;
}

}  // namespace

double standardise(const Canvas& canvas, Shades& shades) {
    const auto [lowest, highest] = canvas.range(shades);
    for (int node = 0; node < canvas.own_nodes(); ++node) {
        shades[node] = highest > lowest ? (shades[node] - lowest) / (highest - lowest) : 0;
    }
    const double mean = canvas.mean([&](int node) { return shades[node]; });
    for (int node = 0; node < canvas.own_nodes(); ++node) {
        shades[node] -= mean;
    }
    return highest - lowest;
}

PatternMeasures describe_pattern(const Canvas& canvas, const Shades& shades,
                                 const DominantWave& wave, double least_contrast) {
    Shades clean = blurred(canvas, shades, blur_against_noise(wave, canvas.geometry()));
    if (const auto [lowest, highest] = canvas.range(clean); highest - lowest <= least_contrast) {
        return {};
    }
    if (1.5 * wave.wavelength < canvas.geometry().extent) {
        clean = evened_out(canvas, std::move(clean), wave.wavelength);
    }
    const Tones tones = tones_of(canvas, clean);
    const Census bright = census_of_bright(canvas, clean, tones);
    const Census dark = census_of_dark(canvas, clean, tones);
    // The blur smooths the steps of a slanting edge, which point along the axes.
    const double anisotropy = anisotropy_of(canvas, blurred(canvas, clean, wave.wavelength / 8));
    const bool is_aligned =
        anisotropy >= least_anisotropy_of_stripes[canvas.geometry().dimension - 1];
    return {wave.wavelength, anisotropy, bright.count, dark.count,
            shape_of(bright, dark, is_aligned)};
}

}  // namespace morphogen::patterns
