#include "models/vesicles/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace morphogen::vesicles {
namespace {

void read_tip(const Section& tip, Settings& settings) {
    tip.explain("This table sets how fast a tip turns the vesicles that it holds into hypha.",
                "[tip]\n"
                "top_speed = 150");
    settings.top_speed = tip.real("top_speed", 200, between(1e-6, 1e6), "µm/h",
                                  "A tip with plenty of vesicles extends at this speed.");
    settings.half_speed_vesicles =
        tip.real("half_speed_vesicles", 5, between(1e-6, 1e6), "µm",
                 "A tip with so many vesicles extends at half of its top speed.");
}

void read_branching(const Section& branching, Settings& settings) {
    branching.explain("This table sets how many vesicles must gather for a branch to form.",
                      "[branching]\n"
                      "lateral_vesicles = 8");
    settings.apical_vesicles =
        branching.real("apical_vesicles", 40, above(0), "µm",
                       "A tip that holds so many when it has filled its segment forks in two.");
    settings.lateral_vesicles =
        branching.real("lateral_vesicles", 5, above(0), "µm",
                       "A segment behind a septum that holds so many starts a side branch.");
}

Angles read_angles(const Section& angles) {
    angles.explain(
        "This table gives the mycelium a shape, after Yang et al. (1992). It changes no length or "
        "count.",
        "[angles]\n"
        "lateral = 90");
    const auto radians = [&](const char* key, double degrees, const char* meaning) {
        return angles.real(key, degrees, between(0, 180), "degrees", meaning) * std::numbers::pi /
               180;
    };
    return {radians("wander", 6, "Each segment turns from the last with this standard deviation."),
            radians("apical", 30, "Each half of a fork turns away by this mean angle."),
            radians("lateral", 75, "A side branch leaves to the left or right at this mean angle."),
            radians("branch_sd", 12, "Those two angles have this standard deviation.")};
}

void read_time(const Section& time, Settings& settings) {
    time.explain("This table sets how long the mycelium grows.",
                 "[time]\n"
                 "end = 15");
    settings.end = time.extendable().real(
        "end", 20, between(0, 1e6), "h", "The run stops at the first step that reaches this time.");
    // Otherwise vesicles would skip a segment, or a tip would fill two at once.
    const double fewest =
        std::max(settings.flow_speed, settings.top_speed) / settings.segment_length;
    const double usual = std::clamp(60 * std::ceil(fewest / 15), 240.0, 1e9);
    settings.steps_per_hour = time.integer(
        "steps_per_hour", static_cast<std::int64_t>(usual), between(1, 1e9), "1/h",
        "An hour has this many steps. If it is left out, faster flow or tips get more of them.");
    time.require(static_cast<double>(settings.steps_per_hour) >= fewest, "steps_per_hour",
                 fmt::format("must be at least {:g}, the segments that the flow or a tip passes in "
                             "an hour",
                             std::ceil(fewest)));
    time.require(settings.end / settings.step() <= 1e9, "end", "gives more than 1e9 steps");
}

}  // namespace

Settings read_settings(const Section& input) {
    Settings settings;
    settings.production = input.real(
        "production", 0.4, between(0, 1e3), "1/h",
        "Each length of hypha makes vesicles for this many times its own length in an hour (µ).");
    const std::int64_t compartment =
        input.integer("compartment", 4, between(1, 1e6), "segments",
                      "A septum forms once a tip has twice this many full segments behind it, and "
                      "halves them (m).");
    if (input.flag("septa", true, "If false, no septum forms, and so no side branch.")) {
        settings.compartment = compartment;
    }
    settings.segment_length = input.real("segment_length", 10, between(1e-3, 1e6), "µm",
                                         "Hyphae are divided into segments of this length.");
    settings.flow_speed = input.real("flow_speed", 600, between(0, 1e6), "µm/h",
                                     "Vesicles travel towards the tips at this speed.");
    settings.max_segments = input.extendable().integer(
        "max_segments", 1'000'000, between(1, 1e9), "segments",
        "The run fails if the mycelium, which grows exponentially, outgrows this.");
    read_tip(input.table("tip"), settings);
    read_branching(input.table("branching"), settings);
    settings.angles = read_angles(input.table("angles"));
    read_time(input.table("time"), settings);
    return settings;
}

}  // namespace morphogen::vesicles
