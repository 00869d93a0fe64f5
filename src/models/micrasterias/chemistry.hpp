#pragma once

// Holloway and Harrison's (1999) chemistry, which knows nothing of the shape that carries it: a
// Brusselator whose activator X feeds its own precursor A.
//
//   live:  X' = a A - (b + d) X + c X^2 Y + D_X Lap X      dead:  X' = -n_d d X + D_X Lap X
//          Y' = b X - c X^2 Y + D_Y Lap Y                         Y' = D_Y Lap Y
//          A' = k_p X - k_d A^2 - a A                             A' = 0

#include <vector>

#include "core/parameters.hpp"

namespace morphogen::micrasterias {

struct Reactions {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    double kd = 0;
    double kp_wing = 0;
    double kp_pole = 0;
    double dead_decay = 0;  ///< n_d
};

struct Diffusion {
    double of_x = 0;
    double y_over_x = 0;
    double falls_from = 0;
    double fall_rate = 0;  ///< both fall as exp(-fall_rate * time)

    double of_x_at(double time) const;
};

/// When membrane stops patterning and growing, for good.
struct Death {
    struct Change {
        double from = 0;
        double threshold = 0;
    };

    bool by_age = false;
    double age_limit = 0;
    std::vector<Change> schedule;  ///< in order of time; empty if `by_age`

    /// The X at or below which membrane dies.
    double threshold_at(double time) const;
    /// The first change of the threshold after `time`, or infinity.
    double next_change(double time) const;
    /// The share of the supply of A that membrane of this age has left. With none, it dies.
    double supply_at(double age) const { return by_age ? 1 - age / age_limit : 1; }
};

/// X is kept above this. In dead membrane it would decay into denormal numbers, which are slow.
constexpr double least_x = 1e-100;

Reactions read_reactions(const Section& chemistry);
Diffusion read_diffusion(const Section& diffusion);
Death read_death(const Section& death);

}  // namespace morphogen::micrasterias
