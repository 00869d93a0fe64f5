#pragma once

#include <cstdint>

#include "core/vector3.hpp"

namespace morphogen::mycelium {

/// What to find out, and how.
struct Senses {
    enum class Field { none, direct, tree };

    Field field = Field::none;
    double opening_angle = 0;
    double neighbour_radius = 0;
    /// Higher counts are reported as this; 0 for no counting.
    std::int64_t enough_neighbours = 0;
    Field long_range = Field::none;
    double alignment_radius = 0;  ///< 0 if headings are not sensed

    bool uses(Field method) const { return field == method || long_range == method; }
    bool needs_tree() const {
        return uses(Field::tree) || enough_neighbours > 0 || alignment_radius > 0;
    }
};

struct Surroundings {
    std::int64_t neighbours = 0;
    double field = 0;
    Vector3 push;           ///< points down the field
    Vector3 from_colony{};  ///< the long-range sum
    Vector3 headings{};     ///< see Alignment
    Vector3 from_axes{};
};

}  // namespace morphogen::mycelium
