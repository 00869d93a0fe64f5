#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/parameters.hpp"
#include "core/vector3.hpp"
#include "models/mycelium/tropisms.hpp"

namespace morphogen::mycelium {

/// A tip acts only while it is below each limit that is set.
struct Limits {
    std::optional<std::int64_t> neighbours;
    std::optional<double> field;
    std::optional<std::int64_t> age;
    std::optional<double> length;
};

/// The rules for a run of steps. The meanings are in settings.cpp.
struct Stage {
    std::int64_t last_step = 0;  ///< counted from the start of the run
    double speed = 0;
    bool half_normal_speed = false;
    double branch_speed = 1;
    bool may_cross = true;
    double persistence = 0;
    double jitter = 0;
    double branch_probability = 0;
    std::optional<double> branch_spacing;
    double branch_spacing_shape = 0;
    std::optional<double> branch_angle;
    double branch_angle_sd = 0;
    double neighbour_radius = 0;
    Limits branch_below;
    Limits grow_below;
    Tropisms tropisms;
};

struct Start {
    Vector3 position;
    std::optional<Vector3> direction;
};

struct Settings {
    bool plate = false;
    std::int64_t max_tips = 0;
    std::optional<std::int64_t> max_segments;
    std::vector<Start> starts;
    std::vector<Stage> stages;
    struct FieldMethod {
        std::int64_t tree_above = 0;
        double opening_angle = 0;
    } field;
    struct Measure {
        std::int64_t every = 0;
        double smallest_box = 0;
        int box_sizes = 0;
    } measure;

    std::int64_t steps() const { return stages.back().last_step; }
    /// The place in `stages` of the one that takes step number `step`.
    int stage_of(std::int64_t step) const;
    double greatest_speed_until(std::int64_t step) const;
    /// Whether any stage asks how a branch came about.
    bool needs_forks() const;
};

/// A rank's piece of a frame numbers its points, ghosts included, in 32 bits.
constexpr std::int64_t most_segments = 1'000'000'000;
constexpr double default_opening_angle = 0.5;

Settings read_settings(const Section& input);
/// A place or direction, which is [0, 0, 0] if left out and must lie in the plate if there is one.
Vector3 read_vector(const Section& table, Section::Text key, bool plate, Section::Text unit,
                    Section::Text meaning);

}  // namespace morphogen::mycelium
