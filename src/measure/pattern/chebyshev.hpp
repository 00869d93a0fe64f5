#pragma once

#include "measure/pattern/canvas.hpp"

// A Fourier transform needs a whole, flat rectangle. Polynomials of the Laplacian do the same work
// on any canvas, and ranks only exchange their borders.

namespace morphogen::patterns {

/// Applies the Chebyshev polynomials of the Laplacian to a field, one degree after another. That of
/// degree n multiplies a wave by cos(n angle), where the wave's eigenvalue is the canvas's bound
/// times sin^2(angle / 2).
class ChebyshevTerms {
public:
    ChebyshevTerms(const Canvas& canvas, Shades shades);

    const Shades& current() const { return current_; }
    const Shades& previous() const { return previous_; }
    /// Collective.
    void raise_degree();

private:
    const Canvas& canvas_;
    Shades current_;
    Shades previous_;
    Shades laplacian_;
    bool is_first_ = true;
};

/// A Gaussian blur with this standard deviation, made by diffusion. The result has its ghosts.
/// Collective.
Shades blurred(const Canvas& canvas, const Shades& shades, double width);

}  // namespace morphogen::patterns
