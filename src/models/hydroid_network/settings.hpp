#pragma once

#include <cstdint>
#include <optional>

#include "core/parameters.hpp"

namespace morphogen::hydroid_network {

/// Distances run along the stolons, and angles are in radians. settings.cpp says what each means.
struct Settings {
    struct Start {
        std::int64_t tips = 0;
        double angle = 0;
    };
    struct Growth {
        enum class Supply { count, variable, nutrient, all_paths };
        bool is_continuous = false;
        Supply supply = Supply::count;
        double increment = 0;
        double wander = 0;
        double reach = 0;
        std::int64_t saturation = 0;
        double nutrient_reach = 0;
        double nutrient_decay_length = 0;
        double nutrient_yield = 0;
    };
    struct Branching {
        double angle = 0;
        double angle_sd = 0;
        double length_per_branch = 0;
        bool replace_fused = false;
    };
    struct Insertion {
        double inhibited_distance = 0;
        double free_length = 0;
        bool simultaneous = false;
    };
    struct Sexual {
        std::int64_t threshold = 0;
        double reach = 0;
    };

    std::int64_t steps = 0;
    std::optional<std::int64_t> max_edges;
    Start start;
    Growth growth;
    Branching branching;
    Insertion insertion;
    Sexual sexual;
};

/// The two ends of every edge are numbered in 32 bits.
constexpr std::int64_t most_edges = 1'000'000'000;

Settings read_settings(const Section& input);

}  // namespace morphogen::hydroid_network
