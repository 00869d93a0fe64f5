#pragma once

#include "core/model.hpp"

namespace morphogen::micrasterias::surface {

/// Holloway and Harrison's chemistry on a cell's surface, which grows outwards where it has X.
ModelFactory configure(const Section& input);

}  // namespace morphogen::micrasterias::surface
