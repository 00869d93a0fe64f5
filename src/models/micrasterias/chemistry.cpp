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
    chemistry.explain(
        "This table holds the rate constants of the reactions in the membrane: a Brusselator in "
        "which the precursor A feeds the growth catalyst X, and Y is the substrate of X. The pole "
        "is the middle lobe of the cell, and the wings are the lobes at its sides.",
        "[chemistry]\n"
        "kp_wing = 18\n"
        "kp_pole = 17.662");
    const double substrate =
        chemistry.real("substrate", 1, at_least(0), "",
                       "Both kp_wing and kp_pole are multiplied by this. It is S in Holloway and "
                       "Harrison (1999), who give no value.");
    return {
        .a = chemistry.real("a", 0.01, above(0), "1/time", "A turns into X at this rate."),
        .b = chemistry.real(
            "b", 1.5, above(0), "1/time",
            "X turns into Y at this rate. It is the product b B in Holloway and Harrison (1999)."),
        .c = chemistry.real("c", 1.8, above(0), "1/time",
                            "This is the rate constant of the autocatalysis, Y + 2X -> 3X."),
        .d = chemistry.real("d", 0.07, above(0), "1/time", "X decays at this rate."),
        .kd = chemistry.real("kd", 0.15, above(0), "1/time",
                             "This is the rate constant of the second-order decay of A."),
        .kp_wing = substrate * chemistry.real("kp_wing", 17.28, at_least(0), "1/time",
                                              "In the wings, X makes A at this rate."),
        .kp_pole = substrate * chemistry.real("kp_pole", 18, at_least(0), "1/time",
                                              "In the pole, X makes A at this rate."),
        .dead_decay = chemistry.real("dead_decay", 4, at_least(0), "",
                                     "X decays this many times faster in dead membrane (n_d)."),
    };
}

Diffusion read_diffusion(const Section& diffusion) {
    diffusion.explain(
        "This table sets how fast X and Y diffuse along the membrane. Slower diffusion gives "
        "narrower lobes.",
        "[diffusion]\n"
        "x = 50\n"
        "quartered_in = 1250");
    Diffusion result{
        .of_x = diffusion.real("x", 50, above(0), "length^2/time",
                               "X starts with this diffusion coefficient (D_X)."),
        .y_over_x = diffusion.real("y_over_x", 10, above(0), "",
                                   "Y diffuses this many times faster than X."),
        .falls_from = diffusion.real(
            "falls_from", 500, at_least(0), "time",
            "If `quartered_in` is given, both diffusion coefficients start to fall at this time."),
    };
    if (const auto time =
            diffusion.optional_real("quartered_in", above(0), "time",
                                    "Both diffusion coefficients fall to a quarter in this time, "
                                    "which halves the pattern's spacing.")) {
        result.fall_rate = std::log(4.0) / *time;
    }
    return result;
}

Death read_death(const Section& death) {
    death.explain(
        "This table sets when membrane dies, which means that it stops reacting and growing for "
        "good.",
        "[death]\n"
        "rule = \"threshold\"");
    Death result;
    result.by_age = death.choice("rule", {"threshold", "age"},
                                 "Membrane dies either when X falls to the scheduled threshold or "
                                 "when its age reaches `age_limit`.") == "age";
    result.age_limit = death.real("age_limit", 300, above(0), "time",
                                  "Under the age rule, the supply of A ends at this age.");
    for (const Section& entry : death.tables("schedule")) {
        entry.explain(
            "Each such table changes the threshold of death from some time on. A high threshold "
            "keeps a tip narrow, and a low one lets it widen and split.",
            "[[death.schedule]]\n"
            "from = 700\n"
            "threshold = 0.075");
        const Death::Change change{
            entry.real("from", 0, at_least(0), "time",
                       "The threshold applies from this time. Before the first entry, it is 0."),
            entry.real("threshold", 0, at_least(0), "",
                       "Under the threshold rule, membrane dies where X is at or below this.")};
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
