#include "measure/pattern/chebyshev.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace morphogen::patterns {
namespace {

/// The cosine series of exp(-decay sin^2(angle / 2)), to about one part in 10^4.
std::vector<double> diffusion_series(double decay) {
    const int terms = 4 + static_cast<int>(3 * std::sqrt(decay));
    std::vector<double> series(terms);
    for (int sample = 0; sample < terms; ++sample) {
        const double angle = std::numbers::pi * (sample + 0.5) / terms;
        const double left = std::exp(-decay * (1 - std::cos(angle)) / 2);
        for (int degree = 0; degree < terms && left > 1e-12; ++degree) {
            series[degree] += (degree == 0 ? 1 : 2) * left * std::cos(degree * angle) / terms;
        }
    }
    return series;
}

}  // namespace

ChebyshevTerms::ChebyshevTerms(const Canvas& canvas, Shades shades)
    : canvas_(canvas),
      current_(std::move(shades)),
      previous_(current_.size()),
      laplacian_(current_.size()) {}

void ChebyshevTerms::raise_degree() {
    canvas_.update_ghosts(current_);
    canvas_.apply_laplacian(current_, laplacian_);
    const double factor = std::exchange(is_first_, false) ? 1 : 2;
    const double scale = 2 / canvas_.geometry().eigenvalue_bound;
    for (int node = 0; node < canvas_.own_nodes(); ++node) {
        previous_[node] = factor * (current_[node] - scale * laplacian_[node]) - previous_[node];
    }
    std::swap(current_, previous_);
}

Shades blurred(const Canvas& canvas, const Shades& shades, double width) {
    const std::vector<double> series =
        diffusion_series(width * width / 2 * canvas.geometry().eigenvalue_bound);
    ChebyshevTerms terms(canvas, shades);
    Shades result(shades.size());
    for (std::size_t degree = 0; degree < series.size(); ++degree) {
        if (degree > 0) {
            terms.raise_degree();
        }
        for (int node = 0; node < canvas.own_nodes(); ++node) {
            result[node] += series[degree] * terms.current()[node];
        }
    }
    canvas.update_ghosts(result);
    return result;
}

}  // namespace morphogen::patterns
