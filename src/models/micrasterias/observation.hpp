#pragma once

#include "core/model.hpp"
#include "models/micrasterias/outline.hpp"

namespace morphogen::micrasterias {

std::vector<Observable> observables_of(const Outline& outline, const Settings& settings);

/// This rank's even share of the outline.
Snapshot snapshot_of(const Outline& outline, const Settings& settings, const Communicator& ranks);

}  // namespace morphogen::micrasterias
