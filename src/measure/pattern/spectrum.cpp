#include "measure/pattern/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace morphogen::patterns {
namespace {

using std::numbers::pi;

constexpr std::size_t first_moments = 64;
constexpr double bin_ratio = 1.03;

/// Jackson's factors, without which a series that is cut short rings and has negative power.
std::vector<double> damped(std::vector<double> moments) {
    const auto count = static_cast<double>(moments.size() + 1);
    for (int n = 0; n < std::ssize(moments); ++n) {
        const double phase = pi * n / count;
        moments[n] *=
            ((count - n) * std::cos(phase) + std::sin(phase) / std::tan(pi / count)) / count;
    }
    return moments;
}

double power_below(double angle, const std::vector<double>& moments) {
    const double twice_cosine = 2 * std::cos(angle);
    double sine_before = 0;
    double sine = std::sin(angle);
    double sum = moments[0] * angle;
    for (int n = 1; n < std::ssize(moments); ++n) {
        sum += 2 * moments[n] * sine / n;
        sine_before = std::exchange(sine, twice_cosine * sine - sine_before);
    }
    return sum / pi;
}

/// Weyl's law.
double modes_below(double wavenumber, const Canvas::Geometry& geometry) {
    constexpr std::array unit_ball{2.0, pi, 4 * pi / 3};
    return unit_ball[geometry.dimension - 1] * geometry.size *
           std::pow(wavenumber / (2 * pi), geometry.dimension);
}

}  // namespace

Spectrum::Spectrum(const Canvas& canvas, const Shades& shades)
    : canvas_(canvas), terms_(canvas, shades) {
    extend_to(first_moments);
}

void Spectrum::sharpen() {
    extend_to(moments_.size() * 3 / 2);
}

double Spectrum::smear_at(double wavenumber) const {
    return pi / static_cast<double>(moments_.size()) / angle_of(wavenumber);
}

/// The Laplacian of a canvas takes short waves for longer than they are, which is undone here.
double Spectrum::angle_of(double wavenumber) const {
    const Canvas::Geometry& geometry = canvas_.geometry();
    const double root_of_eigenvalue =
        2 / geometry.spacing * std::sin(std::min(wavenumber * geometry.spacing, pi) / 2);
    return 2 * std::asin(std::min(1.0, root_of_eigenvalue / std::sqrt(geometry.eigenvalue_bound)));
}

/// Each degree gives two moments, because 2 cos(a) cos(b) = cos(a + b) + cos(a - b).
void Spectrum::extend_to(std::size_t count) {
    const auto add_moment = [&](const Shades& one, const Shades& other) {
        const double product = canvas_.mean([&](int node) { return one[node] * other[node]; });
        const std::size_t n = moments_.size();
        moments_.push_back(n < 2 ? product : 2 * product - moments_[n % 2]);
    };
    while (moments_.size() < count) {
        add_moment(terms_.current(), terms_.current());
        terms_.raise_degree();
        add_moment(terms_.current(), terms_.previous());
    }
    fill_bins();
}

void Spectrum::fill_bins() {
    const Canvas::Geometry& geometry = canvas_.geometry();
    const std::vector<double> moments = damped(moments_);
    const double highest = pi / geometry.spacing;
    const int count =
        1 + static_cast<int>(std::log(8 * geometry.extent * highest / pi) / std::log(bin_ratio));
    const auto all_modes = static_cast<double>(geometry.nodes);
    bins_.clear();
    SpectralBin below;
    for (int left = count - 1; left >= 0; --left) {
        // The first bin also holds all longer waves, and the last all shorter ones.
        const double wavenumber = highest / std::pow(bin_ratio, left);
        const double top = wavenumber * std::sqrt(bin_ratio);
        const SpectralBin so_far{
            top, left == 0 ? variance() : power_below(angle_of(top), moments),
            left == 0 ? all_modes : std::min(all_modes, modes_below(top, geometry))};
        bins_.push_back({wavenumber, so_far.power - below.power, so_far.modes - below.modes});
        below = so_far;
    }
}

}  // namespace morphogen::patterns
