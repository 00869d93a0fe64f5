#pragma once

#include <cstdint>
#include <optional>

#include "core/parameters.hpp"

namespace morphogen::hydroid {

/// Distances run along the stolons, in links. settings.cpp says what each value means.
struct Settings {
    struct Growth {
        enum class Rule { count, variable, nutrient };
        Rule rule = Rule::count;
        int reach = 0;
        int saturation = 0;
        int nutrient_reach = 0;
        double nutrient_yield = 0;
    };
    struct Branching {
        std::int64_t sites_per_branch = 0;
        bool replace_fused = false;
    };
    struct Insertion {
        bool four_points = false;
        bool colours_ignore_each_other = false;
    };
    struct Sexual {
        bool by_age = false;
        std::int64_t threshold = 0;
        std::int64_t age = 0;
        int reach = 0;
    };
    struct Slide {
        std::optional<std::int64_t> half_width;
        std::optional<std::int64_t> half_height;
    };

    std::int64_t steps = 0;
    std::optional<std::int64_t> max_sites;
    Growth growth;
    Branching branching;
    Insertion insertion;
    Sexual sexual;
    Slide slide;
};

/// Coordinates are 32-bit numbers, and a colony may be one straight stolon.
constexpr std::int64_t most_sites = 2'000'000'000;

Settings read_settings(const Section& input);

}  // namespace morphogen::hydroid
