#include "models/micrasterias/surface/settings.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace morphogen::micrasterias::surface {
namespace {

constexpr double degree = std::numbers::pi / 180;
constexpr Range lengths = between(1e-6, 1e6);

Start read_start(const Section& table) {
    Start start{
        .is_sphere =
            table.choice(
                "shape", {"dome", "sphere"},
                "Half an ellipsoid on the plane z = 0, held at its rim; or a free sphere.") ==
            "sphere",
        .radius = table.real("radius", 150, lengths, "length", "Along x and z."),
        .depth = table.real("depth", 150, lengths, "length", "The dome's radius along y."),
        .peak_angles = table.reals("peaks", {0}, between(-180, 180), "degrees",
                                   "Where A has a peak: from the z axis, towards x."),
        .peak_height = table.real("peak_height", 14, at_least(0), "", "A at a peak."),
        .peak_width =
            table.real("peak_width", 70, lengths, "length", "Of a peak, in the x-z plane."),
        .peak_depth =
            table.real("peak_depth", 70, lengths, "length", "Of a peak, across that plane."),
        .pole_angle =
            degree *
            table.real("pole_angle", 30, between(0, 180), "degrees",
                       "Membrane that starts this near the z axis, seen along y, has kp_pole."),
    };
    for (double& angle : start.peak_angles) {
        angle *= degree;
    }
    return start;
}

Growth read_growth(const Section& table) {
    return {
        .rate = table.real("rate", 0.004, at_least(0), "1/time",
                           "g: area grows at the relative rate g X."),
        .from = table.real("from", 100, at_least(0), "time", "When growth starts."),
        .slow_x =
            table.real("slow_x", 0, at_least(0), "",
                       "Above 0, all membrane grows at least as if it had this X, even if dead."),
        .smoothing =
            table.real("smoothing", 1, above(0), "length", "L, which evens out the speed."),
        .least_curvature =
            table.real("least_curvature", 0.002, above(0), "1/length",
                       "Flatter or hollow membrane moves as if it had this curvature."),
    };
}

void read_time(const Section& time, Settings& settings) {
    settings.end = time.extendable().real("end", 1000, at_least(0), "time", "When to stop.");
    settings.reaction_step = time.real("step", 0.25, between(1e-6, 0.5), "time",
                                       "Of the chemistry. Longer ones give wrong numbers of tips.");
    settings.reactions_per_move = time.integer("steps_per_move", 4, between(1, 1e4), "",
                                               "Of the chemistry, before the surface moves.");
    settings.moves_per_step = time.integer("moves_per_remesh", 10, between(1, 1e4), "",
                                           "Moves and one remeshing make a step of the run.");
    time.require(settings.end / settings.reaction_step < 1e10, "end", "gives more than 1e10 steps");
}

}  // namespace

double Settings::diffusivity_at(double time) const {
    return diffusion.of_x_at(std::min(time, diffusion_falls_until));
}

double Settings::longest_edge_at(double time) const {
    return longest_edge * std::sqrt(diffusivity_at(time) / diffusion.of_x);
}

Settings read_settings(const Section& input) {
    Settings settings;
    settings.reactions = read_reactions(input.table("chemistry"));
    settings.diffusion = read_diffusion(input.table("diffusion"));
    settings.diffusion_falls_until =
        input.table("diffusion")
            .real("falls_until", 1100, at_least(0), "time", "When they stop falling.");
    settings.death = read_death(input.table("death"));
    input.table("death").require(!settings.death.by_age, "rule",
                                 "a surface dies by threshold only");

    const Section cue = input.table("planar_cue");
    settings.cue = {
        cue.real("strength", 0, between(0, 1), "",
                 "q: the share of k_p lost far from the plane y = 0."),
        cue.real("reach", 50, lengths, "length", "The distance at which half of that is lost.")};
    settings.start = read_start(input.table("start"));
    settings.growth = read_growth(input.table("growth"));

    const Section mesh = input.table("mesh");
    settings.longest_edge =
        mesh.real("longest_edge", 10, lengths, "length",
                  "h: growing edges longer than this are halved. It shrinks with the root of D.");
    settings.edge_origin = mesh.origin("longest_edge");
    settings.max_nodes = mesh.adjustable().integer("max_nodes", 1000000, between(1, 1e8), "",
                                                   "A run that outgrows this fails.");
    read_time(input.table("time"), settings);
    settings.tip_prominence =
        input.table("measure").real("tip_prominence", 0.3, at_least(0), "",
                                    "How far a maximum of X must stand out to count as a tip.");
    return settings;
}

}  // namespace morphogen::micrasterias::surface
