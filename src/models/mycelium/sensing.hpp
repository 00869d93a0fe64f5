#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/communicator.hpp"
#include "measure/vector3.hpp"

namespace morphogen::mycelium {

/// A tip that needs to know its surroundings.
struct Probe {
    Vector3 position;
    std::int32_t tip = 0;
};

/// What to find out, and how.
struct Senses {
    enum class Field { none, direct, tree };

    Field field = Field::none;
    double opening_angle = 0;
    double neighbour_radius = 0;
    /// Higher counts are reported as this; 0 for no counting.
    std::int64_t enough_neighbours = 0;
};

struct Surroundings {
    std::int64_t neighbours = 0;
    double field = 0;
    Vector3 push;  ///< points down the field
};

/// Deals the probes evenly to the ranks, and calls `report` for each of this rank's. All ranks give
/// the same lists. What a probe senses does not depend on their number.
void sense(std::vector<Vector3> sources, std::vector<Probe> probes, const Senses& senses,
           const Communicator& ranks,
           const std::function<void(std::int32_t tip, const Surroundings&)>& report);

}  // namespace morphogen::mycelium
