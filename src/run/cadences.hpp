#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/model.hpp"

namespace morphogen {

/// Whether two model times differ by rounding alone.
inline bool is_same_time(double first, double second) {
    return std::abs(first - second) <= 1e-12 * std::min(std::abs(first), std::abs(second));
}

/// Where a run stands, and how it came there.
struct Moment {
    std::int64_t step = 0;
    double time = 0;
    double time_before = -INFINITY;  ///< at the start of this step
};

/// When one kind of output is written. It always is at the start and the end.
struct Cadence {
    std::int64_t steps = 0;              ///< 0 for never
    std::optional<double> interval{};    ///< of model time; it takes the place of `steps`
    std::vector<double> listed_times{};  ///< further ones, in order

    bool is_due(const Moment& now) const;
    bool is_at_listed_time(const Moment& now) const;
    /// The first time after `time` that was asked for, or infinity.
    double next_time(double time) const;
    /// Whether the step went past a multiple of the interval, as fixed steps may.
    bool was_overshot(const Moment& now) const;
};

/// How often things are written.
struct Cadences {
    Cadence frames;
    Cadence rows{.steps = 1};
    std::int64_t checkpoint_steps = 0;
    double checkpoint_minutes = 0;

    bool checkpoint_is_due(std::int64_t step) const {
        return step == 0 || (checkpoint_steps > 0 && step % checkpoint_steps == 0);
    }

    /// Takes the step after `step`, and lets it end at the next time of output if it gets so far.
    /// Whoever repeats a run must use this too, or adaptive steps come out differently.
    Moment advance(Model& model, std::int64_t step) const;
};

/// Reads [output] and [checkpoint].
Cadences read_cadences(const Section& root);

}  // namespace morphogen
