#include "models/micrasterias/chemistry.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace morphogen::micrasterias {
namespace {

auto first_change_after(const std::vector<Death::Change>& schedule, double time) {
    return std::ranges::upper_bound(schedule, time, {}, &Death::Change::from);
}

}  // namespace

double Diffusion::of_x_at(double time) const {
    return of_x * std::exp(-fall_rate * std::max(0.0, time - falls_from));
}

double Death::threshold_at(double time) const {
    const auto next = first_change_after(schedule, time);
    return next == schedule.begin() ? 0 : std::prev(next)->threshold;
}

double Death::next_change(double time) const {
    const auto next = first_change_after(schedule, time);
    return next == schedule.end() ? std::numeric_limits<double>::infinity() : next->from;
}

Reactions read_reactions(const Section& chemistry) {
    return {
        .a = chemistry.real("a", 0.01, above(0), "1/time", "Rate of A -> X."),
        .b = chemistry.real("b", 1.5, above(0), "1/time", "Rate of X -> Y: the paper's b B."),
        .c = chemistry.real("c", 1.8, above(0), "1/time", "Rate of Y + 2X -> 3X."),
        .d = chemistry.real("d", 0.07, above(0), "1/time", "Rate of the decay of X."),
        .kd = chemistry.real("kd", 0.15, above(0), "1/time", "Rate of the decay of A, in pairs."),
        .kp_wing = chemistry.real("kp_wing", 17.28, at_least(0), "1/time",
                                  "Rate at which X makes A in the wings: the paper's k_p S."),
        .kp_pole = chemistry.real("kp_pole", 18, at_least(0), "1/time", "The same in the pole."),
        .dead_decay = chemistry.real("dead_decay", 4, at_least(0), "",
                                     "n_d: how many times faster X decays in dead membrane."),
    };
}

Diffusion read_diffusion(const Section& diffusion) {
    Diffusion result{
        .of_x = diffusion.real("x", 50, above(0), "length^2/time", "D_X at the start."),
        .y_over_x = diffusion.real("y_over_x", 10, above(0), "", "D_Y / D_X."),
        .falls_from = diffusion.real("falls_from", 500, at_least(0), "time",
                                     "When the diffusivities start to fall, if they do."),
    };
    if (const auto time = diffusion.optional_real(
            "quartered_in", above(0), "time",
            "The time in which both fall to a quarter, which halves the pattern's spacing.")) {
        result.fall_rate = std::log(4.0) / *time;
    }
    return result;
}

Death read_death(const Section& death) {
    Death result;
    result.by_age = death.choice("rule", {"threshold", "age"},
                                 "Membrane dies when X falls to the scheduled threshold, or when "
                                 "its age reaches age_limit.") == "age";
    result.age_limit = death.real("age_limit", 300, above(0), "time",
                                  "For the age rule: the age at which the supply of A ends.");
    for (const Section& entry : death.tables("schedule")) {
        const Death::Change change{
            entry.real("from", 0, at_least(0), "time",
                       "When this threshold starts to apply. Before the first, it is 0."),
            entry.real("threshold", 0, at_least(0), "",
                       "For the threshold rule: X_th, at or below which membrane dies.")};
        entry.require(result.schedule.empty() || change.from > result.schedule.back().from, "from",
                      "must be later than in the entry before");
        result.schedule.push_back(change);
    }
    if (result.by_age) {
        result.schedule.clear();
    }
    return result;
}

}  // namespace morphogen::micrasterias
