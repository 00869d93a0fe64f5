#pragma once

#include <memory>

#include "models/micrasterias/scheme.hpp"

namespace morphogen::micrasterias {

/// Finite elements and continuous growth. `settings` must outlive it.
std::unique_ptr<Scheme> implicit_scheme(const Settings& settings, std::uint64_t seed,
                                        const Communicator& ranks);

}  // namespace morphogen::micrasterias
