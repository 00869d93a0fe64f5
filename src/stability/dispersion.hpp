#pragma once

#include <optional>
#include <vector>

#include "pde/equations.hpp"

namespace morphogen {

/// How small waves on a uniform state grow or decay.
class Dispersion {
public:
    /// The wavenumbers that grow, with the fastest.
    struct Band {
        double lowest = 0;
        double highest = 0;  ///< infinite if a species that does not diffuse activates itself
        double fastest = 0;
        double fastest_rate = 0;
    };

    Dispersion(const Equations& equations, const std::vector<double>& state);

    /// The largest real part among the eigenvalues of all terms together: J - k^2 D for the sources
    /// and diffusion. If a wave's direction matters, it is that of the fastest.
    double growth_rate(double wavenumber) const;
    /// A bound on how fast the reactions alone change a disturbance.
    double reaction_rate() const { return reaction_rate_; }

    std::optional<Band> unstable_band() const;
    /// With flows, a state also counts that is only neutral because an amount is conserved.
    bool is_stable_without_diffusion() const {
        return has_flows_ ? growth_rate(0.0) <= 1e-7 * reaction_rate_ : growth_rate(0.0) < 0;
    }

private:
    using Matrix = std::vector<std::complex<double>>;

    Matrix response_to(const Point& wave_vector) const;
    /// Eliminates the algebraic species, and leaves out those of the boundary.
    Matrix reduced(Matrix matrix) const;
    double growth_rate(const Point& wave_vector) const;
    void find_directions(int axes);
    std::vector<double> wavenumbers_to_scan() const;
    double edge_between(double stable, double unstable) const;
    double peak_between(double low, double high) const;

    std::vector<std::unique_ptr<Term>> terms_;
    mutable Wave wave_;
    std::vector<bool> is_algebraic_;
    std::vector<int> homes_;
    bool has_flows_;
    std::vector<double> jacobian_;          ///< of the sources, for a wave
    std::vector<double> uniform_jacobian_;  ///< and for a change that is the same everywhere
    std::vector<Point> directions_{{1, 0, 0}};
    double reaction_rate_ = 0;
};

}  // namespace morphogen
