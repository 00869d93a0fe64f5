#pragma once

#include <memory>

#include "models/micrasterias/scheme.hpp"

namespace morphogen::micrasterias {

/// The paper's method. `settings` must outlive it.
std::unique_ptr<Scheme> explicit_scheme(const Settings& settings, std::uint64_t seed);

/// Forward Euler's limit at a live node that holds `x`. `coupling` is the sum of 1 / length^2 over
/// its two segments.
double largest_stable_step(const Settings& settings, double diffusion_of_x, double coupling,
                           double x);

/// To three digits, so that a limit still holds when it is copied from a message.
double rounded_down(double limit);

}  // namespace morphogen::micrasterias
