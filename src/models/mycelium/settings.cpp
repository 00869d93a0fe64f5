#include "models/mycelium/settings.hpp"

#include <algorithm>
#include <string>

namespace morphogen::mycelium {
namespace {

/// `act` is "branch" or "grow".
Limits read_limits(const Section& stage, const std::string& act) {
    const std::string only = "Tips " + act + " only while ";
    return {
        stage.optional_integer(act + "_below_neighbours", between(0, 1e9), "sources",
                               only + "fewer tips and branch points than this, themselves "
                                      "included, lie within neighbour_radius."),
        stage.optional_real(act + "_below_field", at_least(0), "1/length^2",
                            only + "the field at them is below this."),
        stage.optional_integer(act + "_below_age", at_least(0), "steps",
                               only + "younger than this. Branching makes a tip young again."),
        stage.optional_real(act + "_below_length", at_least(0), "length",
                            only + "they have grown less than this."),
    };
}

void read_branching(const Section& table, Stage& stage) {
    stage.branch_probability = table.real("branch_probability", 0.4, between(0, 1), "1/step",
                                          "The chance that a tip which may branch does (P).");
    stage.branch_spacing = table.optional_real(
        "branch_spacing", above(0), "length",
        "Replaces branch_probability: a tip branches once it has grown a gamma-distributed length "
        "with this mean.");
    stage.branch_spacing_shape = table.real("branch_spacing_shape", 4, between(0.01, 1e6), "",
                                            "The shape of that gamma distribution, (mean / sd)^2.");
    stage.branch_angle = table.optional_real("branch_angle", between(0, 180), "degrees",
                                             "The mean of the normal angle from parent to branch. "
                                             "Left out, any direction is as likely.");
    stage.branch_angle_sd =
        table.real("branch_angle_sd", 0, between(0, 180), "degrees", "Its standard deviation.");
    table.require(stage.branch_angle || stage.branch_angle_sd == 0, "branch_angle_sd",
                  "needs branch_angle");
}

Stage read_stage(const Section& table, std::int64_t steps_before, bool is_last) {
    Stage stage;
    stage.last_step = steps_before + (is_last ? table.extendable() : table)
                                         .integer("steps", 100, between(0, 1e9), "steps",
                                                  "How long the stage lasts.");
    table.require(stage.last_step <= 1'000'000'000, "steps", "takes the run past 1e9 steps");
    stage.speed = table.real("speed", 1, between(1e-6, 1e6), "length/step",
                             "How far a growing tip moves (a).");
    stage.half_normal_speed =
        table.choice("speed_distribution", {"constant", "half_normal"},
                     "With half_normal, each move is drawn afresh, with speed as its mean.") !=
        "constant";
    stage.persistence =
        table.real("persistence", 1, between(0, 1), "",
                   "The weight of a tip's old direction against the way down the field (k). With 1 "
                   "there is no tropism.");
    stage.jitter = table.real("jitter", 0, between(0, 1e3), "",
                              "The standard deviation of the noise added to each component of a "
                              "growing tip's unit direction, at each step.");
    read_branching(table, stage);
    stage.neighbour_radius = table.real("neighbour_radius", 20, between(1e-9, 1e12), "length",
                                        "Neighbours are nearer than this (R).");
    stage.branch_below = read_limits(table, "branch");
    stage.grow_below = read_limits(table, "grow");
    return stage;
}

Start read_start(const Section& table, bool plate) {
    const auto vector = [&](Section::Text key, Section::Text unit, Section::Text meaning) {
        std::vector<double> numbers =
            table.reals(key, {0, 0, 0}, between(-1e9, 1e9), unit, meaning);
        table.require(numbers.size() == 3, key, "must be three numbers, [x, y, z]");
        numbers.resize(3);
        table.require(!plate || numbers[2] == 0, key, "must have z = 0, since plate = true");
        return Vector3{numbers[0], numbers[1], numbers[2]};
    };
    const Vector3 position = vector("position", "length", "Where a first tip stands.");
    const Vector3 direction = vector("direction", "", "Where it points; [0, 0, 0] for at random.");
    return {position,
            norm(direction) > 0 ? std::optional(direction / norm(direction)) : std::nullopt};
}

Settings::FieldMethod read_field(const Section& table) {
    return {
        table.integer("tree_above", 5000, at_least(0), "tips",
                      "Larger colonies get their field from the tree code, smaller ones exactly."),
        table.real("opening_angle", default_opening_angle, between(0.01, 0.55), "",
                   "The tree lumps sources whose radius is less than this share of their distance. "
                   "Smaller is slower and more exact."),
    };
}

Settings::Measure read_measure(const Section& table) {
    return {
        table.adjustable().integer(
            "every", 0, at_least(0), "steps",
            "Between measurements of Horton ratios and box dimensions, which are nan at other "
            "steps; 0 for the last step only."),
        table.real("smallest_box", 4, between(0.1, 1e6), "moves",
                   "The side of the smallest boxes, in units of the greatest speed of any stage."),
        static_cast<int>(table.integer("box_sizes", 4, between(2, 30), "",
                                       "How many sizes to count, each twice the one before.")),
    };
}

}  // namespace

int Settings::stage_of(std::int64_t step) const {
    return static_cast<int>(std::ranges::lower_bound(stages, step, {}, &Stage::last_step) -
                            stages.begin());
}

Settings read_settings(const Section& input) {
    Settings settings;
    settings.plate = input.flag("plate", false, "Whether growth is confined to the plane z = 0.");
    settings.max_tips = input.adjustable().integer("max_tips", 100'000, between(1, 5e8), "tips",
                                                   "The run fails before it outgrows this.");
    settings.max_segments = input.adjustable().optional_integer(
        "max_segments", between(1, most_segments), "segments",
        "Likewise; each move of a tip adds one. Left out, what fits one machine's memory.");
    for (const Section& table : input.tables("start", 1)) {
        settings.starts.push_back(read_start(table, settings.plate));
    }
    input.require(std::ssize(settings.starts) <= settings.max_tips, "max_tips",
                  "is less than the number of starting tips");
    const std::vector<Section> tables = input.tables("stage", 1);
    for (const Section& table : tables) {
        const std::int64_t steps_before = settings.stages.empty() ? 0 : settings.steps();
        settings.stages.push_back(read_stage(table, steps_before, &table == &tables.back()));
    }
    settings.field = read_field(input.table("field"));
    settings.measure = read_measure(input.table("measure"));
    return settings;
}

}  // namespace morphogen::mycelium
