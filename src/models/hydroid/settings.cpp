#include "models/hydroid/settings.hpp"

#include <string>

#include "lattice/tile_map.hpp"

namespace morphogen::hydroid {
namespace {

/// A rank sees one tile beyond its own.
int read_reach(const Section& table, Section::Text key, int fallback, Section::Text meaning) {
    return static_cast<int>(
        table.integer(key, fallback, between(0, TileMap::side), "links", meaning));
}

Settings::Growth read_growth(const Section& table) {
    using Rule = Settings::Growth::Rule;
    Settings::Growth growth;
    const std::string rule = table.choice(
        "rule", {"count", "variable", "nutrient"},
        "A tip moves one unit by chance, up to three where hydranths are dense, or by its share of "
        "the colony's food.");
    if (rule != "count") {
        growth.rule = rule == "variable" ? Rule::variable : Rule::nutrient;
    }
    growth.reach = read_reach(table, "reach", 5,
                              "Hydranths this near a tip are counted, for growth and red points.");
    growth.saturation =
        static_cast<int>(table.integer("saturation", 5, between(1, 1e6), "hydranths",
                                       "The count at which a tip is sure to grow."));
    growth.nutrient_reach =
        read_reach(table, "nutrient_reach", 10, "Nutrient rule: hydranths this near feed a tip.");
    growth.nutrient_yield =
        table.real("nutrient_yield", 0.8, between(0, 100), "units/step",
                   "Nutrient rule: the growth that each hydranth pays for (the paper's K).");
    return growth;
}

Settings::Branching read_branching(const Section& table) {
    return {
        table.integer("sites_per_branch", 4, at_least(1), "sites",
                      "A branch starts for every so many new sites."),
        table.flag("replace_fused", true, "Whether a branch also starts for each tip that ends."),
    };
}

Settings::Insertion read_insertion(const Section& table) {
    return {
        table.integer("points", 3, between(3, 4), "sites",
                      "The chain of bare sites that a zooid needs. With 3 it forms where a tip "
                      "arrives, with 4 on the site before.") == 4,
        table.flag("colours_ignore_each_other", false,
                   "Whether a site with a zooid of the other colour counts as bare."),
    };
}

Settings::Sexual read_sexual(const Section& table) {
    return {
        table.choice("rule", {"density", "age"}, "What makes a site a red point.") == "age",
        table.integer("threshold", 6, at_least(0), "hydranths",
                      "By density: the count that makes a tip's site a red point."),
        table.integer("age", 15, at_least(0), "steps",
                      "By age: how old a site is when it becomes a red point."),
        read_reach(table, "reach", 3, "A new zooid this near a red point is sexual (red)."),
    };
}

Settings::Slide read_slide(const Section& table) {
    return {
        table.optional_integer("half_width", at_least(1), "sites",
                               "Stolons end at x = plus or minus this. Left out, they never do."),
        table.optional_integer("half_height", at_least(1), "sites", "Likewise for y."),
    };
}

}  // namespace

Settings read_settings(const Section& input) {
    return {
        .steps = input.extendable().integer("steps", 34, between(0, 1e9), "steps",
                                            "The generations to grow."),
        .max_sites = input.adjustable().optional_integer(
            "max_sites", between(1, most_sites), "sites",
            "The run fails before it outgrows this. Left out, what fits one machine's memory."),
        .growth = read_growth(input.table("growth")),
        .branching = read_branching(input.table("branching")),
        .insertion = read_insertion(input.table("insertion")),
        .sexual = read_sexual(input.table("sexual")),
        .slide = read_slide(input.table("slide")),
    };
}

}  // namespace morphogen::hydroid
