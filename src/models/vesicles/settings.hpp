#pragma once

#include <cstdint>
#include <optional>

#include "core/parameters.hpp"

namespace morphogen::vesicles {

/// In radians.
struct Angles {
    double wander = 0;
    double apical = 0;
    double lateral = 0;
    double branch_sd = 0;
};

/// Lengths are in micrometres, and times in hours. Vesicles count as the length that they build.
struct Settings {
    double end = 0;
    std::int64_t steps_per_hour = 0;

    double production = 0;
    double segment_length = 0;
    std::optional<std::int64_t> compartment;  ///< without it, there are no septa
    double flow_speed = 0;
    double top_speed = 0;
    double half_speed_vesicles = 0;
    double apical_vesicles = 0;
    double lateral_vesicles = 0;
    Angles angles;
    std::int64_t max_segments = 0;

    double step() const { return 1 / static_cast<double>(steps_per_hour); }
};

Settings read_settings(const Section& input);

}  // namespace morphogen::vesicles
