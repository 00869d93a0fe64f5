#pragma once

#include "models/micrasterias/outline.hpp"

namespace morphogen::micrasterias {

/// The first iteration from `iteration` on (counted from 0) that ends with noise; huge if none.
std::int64_t next_noisy_iteration(const Settings& settings, std::int64_t iteration);

/// Adds to X and Y, at once, all the noise that these iterations end with.
void add_noise(Outline& outline, const Settings& settings, std::uint64_t seed,
               IndexRange iterations);

}  // namespace morphogen::micrasterias
