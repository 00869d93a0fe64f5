#pragma once

#include "core/snapshot.hpp"
#include "models/hydroid/generation.hpp"

namespace morphogen::hydroid {

/// The colony as a mesh, with a point for each site and a line for each link. Collective.
Snapshot picture_of(const Colony& colony, const Generation& generation);

}  // namespace morphogen::hydroid
