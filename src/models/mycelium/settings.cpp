#include "models/mycelium/settings.hpp"

#include <algorithm>
#include <span>
#include <string>

namespace morphogen::mycelium {
namespace {

/// `act` is "branch" or "grow".
Limits read_limits(const Section& stage, const std::string& act) {
    const std::string only = "Tips " + act + " only while ";
    return {
        stage.optional_integer(act + "_below_neighbours", between(0, 1e9), "sources",
                               only + "fewer tips and branch points than this, themselves "
                                      "included, lie within `neighbour_radius`."),
        stage.optional_real(act + "_below_field", at_least(0), "1/length^2",
                            only + "the field at them is below this."),
        stage.optional_integer(act + "_below_age", at_least(0), "steps",
                               only + "they are younger than this. Branching resets a tip's age."),
        stage.optional_real(act + "_below_length", at_least(0), "length",
                            only + "they have grown less than this."),
    };
}

void read_branching(const Section& table, Stage& stage) {
    stage.branch_probability =
        table.real("branch_probability", 0.4, between(0, 1), "1/step",
                   "A tip that may branch does so with this probability in each step.");
    stage.branch_spacing =
        table.optional_real("branch_spacing", above(0), "length",
                            "A tip branches once it has grown a gamma-distributed length with this "
                            "mean. This replaces `branch_probability`.");
    stage.branch_spacing_shape = table.real("branch_spacing_shape", 4, between(0.01, 1e6), "",
                                            "The gamma distribution of `branch_spacing` has this "
                                            "shape parameter, which is (mean / sd)^2.");
    stage.branch_angle =
        table.optional_real("branch_angle", between(0, 180), "degrees",
                            "The angle from parent to branch is normally distributed with this "
                            "mean. If it is left out, all directions are equally likely.");
    stage.branch_angle_sd =
        table.real("branch_angle_sd", 0, between(0, 180), "degrees",
                   "The angle from parent to branch has this standard deviation.");
    table.require(stage.branch_angle || stage.branch_angle_sd == 0, "branch_angle_sd",
                  "needs branch_angle");
    stage.branch_speed = table.real("branch_speed", 1, between(0, 1), "",
                                    "A branch grows at this fraction of the speed of the hypha "
                                    "that it sprang from. The first hyphae grow at `speed`.");
}

Stage read_stage(const Section& table, std::int64_t steps_before, bool is_last, bool plate) {
    table.explain(
        "Each such table is one phase of growth. Stages follow one another and inherit no values, "
        "and a limit that is left out does not apply. The field at a tip is the sum of 1 / "
        "distance^2 over all other tips and branch points.",
        "[[stage]]\n"
        "steps = 50\n"
        "persistence = 0.1\n"
        "branch_probability = 0.4\n"
        "branch_below_field = 0.06");
    Stage stage;
    stage.last_step = steps_before + (is_last ? table.extendable() : table)
                                         .integer("steps", 100, between(0, 1e9), "steps",
                                                  "The stage lasts this many steps.");
    table.require(stage.last_step <= 1'000'000'000, "steps", "takes the run past 1e9 steps");
    stage.speed = table.real("speed", 1, between(1e-6, 1e6), "length/step",
                             "A growing tip moves this far in each step.");
    stage.half_normal_speed =
        table.choice("speed_distribution", {"constant", "half_normal"},
                     "With half_normal, each move is drawn afresh, with `speed` as its mean.") !=
        "constant";
    stage.persistence = table.real("persistence", 1, between(0, 1), "",
                                   "A tip's old direction has this weight, and the direction away "
                                   "from its neighbours has the rest. With 1, tips do not steer.");
    stage.jitter = table.real("jitter", 0, between(0, 1e3), "",
                              "In each step, noise with this standard deviation is added to each "
                              "component of a growing tip's unit direction.");
    read_branching(table, stage);
    stage.neighbour_radius =
        table.real("neighbour_radius", 20, between(1e-9, 1e12), "length",
                   "Tips and branch points nearer than this count as a tip's neighbours.");
    stage.branch_below = read_limits(table, "branch");
    stage.grow_below = read_limits(table, "grow");
    stage.may_cross = table.flag("crossing", true,
                                 "If false, a tip on a plate stands still in any step in which it "
                                 "would cross or touch a hypha.");
    table.require(plate || stage.may_cross, "crossing",
                  "false needs plate = true, since hyphae in space pass one another");
    stage.tropisms = read_tropisms(table, plate);
    return stage;
}

Start read_start(const Section& table, bool plate) {
    table.explain(
        "Each such table places one of the first hyphal tips. Without any, one tip starts at the "
        "origin.",
        "[[start]]\n"
        "position = [0, 0, 0]\n"
        "direction = [1, 0, 0]");
    const Vector3 position = read_vector(table, "position", plate, "length",
                                         "The tip starts at this point, `[x, y, z]`.");
    const Vector3 direction =
        read_vector(table, "direction", plate, "",
                    "The tip starts in this direction. With `[0, 0, 0]`, the direction is random.");
    return {position,
            norm(direction) > 0 ? std::optional(direction / norm(direction)) : std::nullopt};
}

Settings::FieldMethod read_field(const Section& table) {
    table.explain(
        "This table trades accuracy for speed in large colonies, where a tree code sums distant "
        "tips and branch points in groups.",
        "[field]\n"
        "opening_angle = 0.3");
    return {
        table.integer("tree_above", 5000, at_least(0), "tips",
                      "Colonies with more tips than this get their field from the tree code, and "
                      "smaller ones from the exact sum."),
        table.real("opening_angle", default_opening_angle, between(0.01, 0.55), "",
                   "The tree code treats a group as one if its radius is less than this fraction "
                   "of its distance. A smaller value is slower and more exact."),
    };
}

Settings::Measure read_measure(const Section& table) {
    table.explain(
        "This table sets how the colony's branching ratios (Horton's) and fractal dimension (by "
        "box counting) are measured.",
        "[measure]\n"
        "every = 25\n"
        "box_sizes = 5");
    return {
        table.adjustable().integer("every", 0, at_least(0), "steps",
                                   "These measures are taken every so many steps, and are nan at "
                                   "the others. With 0, they are taken only at the last step."),
        table.real(
            "smallest_box", 4, between(0.1, 1e6), "moves",
            "The smallest boxes have this side, in units of the greatest `speed` of any stage."),
        static_cast<int>(table.integer(
            "box_sizes", 4, between(2, 30), "",
            "Boxes of this many sizes are counted, each twice as wide as the one before.")),
    };
}

}  // namespace

int Settings::stage_of(std::int64_t step) const {
    return static_cast<int>(std::ranges::lower_bound(stages, step, {}, &Stage::last_step) -
                            stages.begin());
}

double Settings::greatest_speed_until(std::int64_t step) const {
    const auto so_far = std::span(stages).first(stage_of(step) + 1);
    return std::ranges::max_element(so_far, {}, &Stage::speed)->speed;
}

bool Settings::needs_forks() const {
    return std::ranges::any_of(stages, [](const Stage& stage) {
        return stage.tropisms.align() || stage.branch_speed != 1;
    });
}

Vector3 read_vector(const Section& table, Section::Text key, bool plate, Section::Text unit,
                    Section::Text meaning) {
    std::vector<double> numbers = table.reals(key, {0, 0, 0}, between(-1e9, 1e9), unit, meaning);
    table.require(numbers.size() == 3, key, "must be three numbers, [x, y, z]");
    numbers.resize(3);
    table.require(!plate || numbers[2] == 0, key, "must have z = 0, since plate = true");
    return {numbers[0], numbers[1], numbers[2]};
}

Settings read_settings(const Section& input) {
    Settings settings;
    settings.plate = input.flag(
        "plate", false, "If true, growth is confined to the plane z = 0, as on an agar plate.");
    settings.max_tips =
        input.adjustable().integer("max_tips", 100'000, between(1, 5e8), "tips",
                                   "The run fails before the colony has more tips than this.");
    settings.max_segments = input.adjustable().optional_integer(
        "max_segments", between(1, most_segments), "segments",
        "The run fails before the colony has more segments than this; each move of a tip adds one. "
        "If it is left out, the limit is what fits one machine's memory.");
    for (const Section& table : input.tables("start", 1)) {
        settings.starts.push_back(read_start(table, settings.plate));
    }
    input.require(std::ssize(settings.starts) <= settings.max_tips, "max_tips",
                  "is less than the number of starting tips");
    const std::vector<Section> tables = input.tables("stage", 1);
    for (const Section& table : tables) {
        const std::int64_t steps_before = settings.stages.empty() ? 0 : settings.steps();
        settings.stages.push_back(
            read_stage(table, steps_before, &table == &tables.back(), settings.plate));
    }
    settings.field = read_field(input.table("field"));
    settings.measure = read_measure(input.table("measure"));
    return settings;
}

}  // namespace morphogen::mycelium
