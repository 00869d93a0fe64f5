#pragma once

#include <cmath>
#include <cstdint>

#include "models/micrasterias/chemistry.hpp"

namespace morphogen::micrasterias {

/// The semicircle at the start, and its template of three lobes.
struct Start {
    double radius = 0;
    std::int64_t nodes = 0;
    double least_a = 0;
    double most_a = 0;
    double pole_share = 0;

    double segment_length() const;
};

struct Growth {
    double rate = 0;         ///< c_g
    std::int64_t every = 0;  ///< n_g
    double from = 0;
};

struct Noise {
    double early = 0;
    double early_until = 0;
    double continued = 0;
    std::int64_t every = 0;
};

struct Implicit {
    double step = 0;
    double push = 0;
    double smoothing = 0;
};

/// What counts as a lobe, in degrees.
struct Tips {
    double least_turn = 0;
    double least_cleft = 0;
};

struct Settings {
    bool is_implicit = false;
    Reactions reactions;
    Diffusion diffusion;
    Death death;
    Start start;
    Growth growth;
    Noise noise;
    Implicit implicit;
    Tips tips;
    double end = 0;
    double iteration_time = 0;
    std::int64_t max_nodes = 0;

    /// The time from one growth step to the next, which is one step of the model.
    double step_time() const { return static_cast<double>(growth.every) * iteration_time; }
    /// The implicit scheme's push is explicit, so it must stay below the radius of a tip, which is
    /// some tenth of the first semicircle's.
    double longest_push_time() const { return start.radius / 15 / implicit.push * step_time(); }
    /// How many iterations start before `time`, forgiving the rounding of decimals.
    std::int64_t iterations_before(double time) const {
        return static_cast<std::int64_t>(std::fmin(std::ceil(time / iteration_time - 1e-6), 1e18));
    }
};

Settings read_settings(const Section& input);

}  // namespace morphogen::micrasterias
