#include "models/hydroid_network/settings.hpp"

#include <numbers>
#include <string>

namespace morphogen::hydroid_network {
namespace {

constexpr double degree = std::numbers::pi / 180;
/// Every search along the stolons stays local, which keeps the time linear in the colony's length.
constexpr Range local_distance = between(0, 32);

Settings::Start read_start(const Section& table) {
    table.explain(
        "This table sets the stolons (the runners of the colony) that leave the first polyp.",
        "[start]\n"
        "tips = 3");
    return {
        table.integer("tips", 4, between(1, 360), "tips",
                      "This many stolon tips start from the origin, at equal angles."),
        degree * table.real("angle", 0, between(-360, 360), "degrees",
                            "The first tip heads this far anticlockwise from the x axis."),
    };
}

Settings::Growth::Supply read_supply(const Section& table) {
    using enum Settings::Growth::Supply;
    const std::string name = table.choice(
        "supply", {"count", "variable", "nutrient", "all_paths"},
        "With count, a tip earns up to one increment by the number of hydranths near it, and with "
        "variable up to three. With nutrient and all_paths it earns its share of the colony's "
        "food, which comes by the shortest path or diffuses along all paths.");
    if (name == "count" || name == "variable") {
        return name == "count" ? count : variable;
    }
    return name == "nutrient" ? nutrient : all_paths;
}

Settings::Growth read_growth(const Section& table) {
    table.explain(
        "This table sets how the tips of the stolons advance. Hydranths are the feeding polyps. "
        "Distances run along the stolons, and their unit is one link of the lattice model.",
        "[growth]\n"
        "rule = \"continuous\"\n"
        "wander = 5");
    return {
        table.choice("rule", {"chance", "continuous"},
                     "With chance, a tip grows whole increments, and a fraction that it has earned "
                     "is the probability of one more. With continuous, it grows just what it has "
                     "earned.") == "continuous",
        read_supply(table),
        table.real("increment", 1, between(0.01, 100), "length",
                   "A tip that earns one increment in a step grows this far."),
        degree * table.real("wander", 10, between(0, 360), "degrees",
                            "A tip's heading drifts at random, with this standard deviation after "
                            "one unit of length."),
        table.real("reach", 5, local_distance, "length",
                   "Hydranths within this distance of a tip are counted, both for growth and for "
                   "red points."),
        table.integer("saturation", 5, between(1, 1e6), "hydranths",
                      "A tip with this many hydranths near it earns a whole increment."),
        table.real("nutrient_reach", 10, local_distance, "length",
                   "With the supply nutrient, hydranths within this distance feed a tip."),
        table.real("nutrient_decay_length", 3, between(0.1, 1000), "length",
                   "With the supply all_paths, food falls by a factor of e over this length of an "
                   "unbranched stolon."),
        table.real("nutrient_yield", 0.8, between(0, 100), "length/step",
                   "With the supplies nutrient and all_paths, each hydranth pays for this much "
                   "growth."),
    };
}

Settings::Branching read_branching(const Section& table) {
    table.explain("This table sets how many new tips start in each step, and in which direction.",
                  "[branching]\n"
                  "angle = 60\n"
                  "replace_fused = false");
    return {
        degree * table.real("angle", 90, between(0, 180), "degrees",
                            "A branch leaves its stolon at this mean angle, to the left or right."),
        degree * table.real("angle_sd", 20, between(0, 180), "degrees",
                            "The angle of a branch has this standard deviation."),
        table.real("length_per_branch", 4, at_least(0.01), "length",
                   "A branch starts whenever the tips have together grown this far, not counting "
                   "moves that end in fusion."),
        table.flag("replace_fused", true,
                   "If true, a branch also starts for each tip that ends on another stolon."),
    };
}

Settings::Insertion read_insertion(const Section& table) {
    table.explain("This table sets where a new zooid (a polyp of either kind) forms on a stolon.",
                  "[insertion]\n"
                  "free_length = 3");
    return {
        table.real("inhibited_distance", 1, between(0.01, local_distance.high), "length",
                   "Stolon is free if every zooid is at least this far away."),
        table.real("free_length", 2, local_distance, "length",
                   "A zooid forms where a tip arrives in a connected piece of free stolon of this "
                   "length."),
        table.flag("simultaneous", false,
                   "If true, all places are judged before any gets its zooid, as in the lattice "
                   "model. It is meant for comparing the two, since zooids can then form closer "
                   "together than inhibited_distance."),
    };
}

Settings::Sexual read_sexual(const Section& table) {
    table.explain(
        "This table sets which new zooids are sexual (drawn red) and not feeding (drawn black). "
        "They form near once crowded places, called red points.",
        "[sexual]\n"
        "threshold = 7");
    return {
        table.integer("threshold", 6, at_least(0), "hydranths",
                      "A tip's place becomes a red point if this many hydranths are near it."),
        table.real("reach", 3, local_distance, "length",
                   "A new zooid is sexual if a red point lies within this distance."),
    };
}

}  // namespace

Settings read_settings(const Section& input) {
    return {
        input.extendable().integer("steps", 34, between(0, 1e9), "steps",
                                   "The colony grows for this many steps, or generations."),
        input.adjustable().optional_integer(
            "max_edges", between(1, most_edges), "edges",
            "The run fails before the colony has more straight pieces of stolon than this. If it "
            "is left out, the limit is what fits the memory of one rank."),
        read_start(input.table("start")),
        read_growth(input.table("growth")),
        read_branching(input.table("branching")),
        read_insertion(input.table("insertion")),
        read_sexual(input.table("sexual")),
    };
}

}  // namespace morphogen::hydroid_network
