#include "models/micrasterias/settings.hpp"

#include <fmt/core.h>

#include <numbers>

#include "models/micrasterias/explicit_scheme.hpp"

namespace morphogen::micrasterias {
namespace {

constexpr double most_nodes = 1e7;

Start read_start(const Section& start) {
    const Start result{
        .radius = start.real("radius", 150, between(1e-6, 1e9), "length", "Of the semicircle."),
        .nodes = start.integer("nodes", 121, between(3, most_nodes), "",
                               "Nodes on it. A segment is halved when it has doubled in length."),
        .least_a = start.real("least_a", 4.4, above(0), "",
                              "A at the ends and between the template's three peaks."),
        .most_a = start.real("most_a", 5.5, above(0), "", "A on those peaks."),
        .pole_share = start.real("pole_share", 1.0 / 3, between(0, 1), "",
                                 "The middle part of the semicircle, which becomes the pole."),
    };
    start.require(result.most_a >= result.least_a, "most_a", "must be at least start.least_a");
    return result;
}

Growth read_growth(const Section& growth) {
    return {
        .rate = growth.real("rate", 0.5, at_least(0), "1/time",
                            "c_g: a growth step stretches a segment by rate * X * time.step."),
        .every = growth.integer("every", 500, between(1, 1e6), "iterations",
                                "From one growth step to the next: one step of the model."),
        .from = growth.real("from", 500, at_least(0), "time", "When growth and ageing start."),
    };
}

Noise read_noise(const Section& noise) {
    return {
        .early = noise.real("early", 0, between(0, 1), "",
                            "Standard deviation of what each early iteration adds to an X or Y of "
                            "1. It goes with the square root of the value."),
        .early_until =
            noise.real("early_until", 50, at_least(0), "time", "When the early noise ends."),
        .continued = noise.real("continued", 0, between(0, 1), "",
                                "The same, for noise that goes on from then."),
        .every = noise.integer("every", 20, between(1, 1e9), "iterations",
                               "How often the continued noise is added."),
    };
}

Implicit read_implicit(const Section& implicit) {
    return {
        .step = implicit.real("step", 0.5, at_least(1e-6), "time",
                              "The longest time step of the implicit scheme."),
        .push = implicit.real("push", 50, above(0), "length",
                              "How far a misfit of 1 moves the outline in one step of the model."),
        .smoothing = implicit.real("smoothing", 15, above(0), "length^2",
                                   "How far a curvature of 1 moves it back in that time."),
    };
}

Tips read_tips(const Section& tips) {
    return {
        .least_turn = tips.real("least_turn", 60, between(1, 180), "degrees",
                                "How far the outline must turn round a lobe for it to count."),
        .least_cleft = tips.real("least_cleft", 30, between(1, 180), "degrees",
                                 "How far it must turn back between two lobes."),
    };
}

void require_stable_step(const Settings& settings, const Section& time) {
    // The height at which the Brusselator's peaks flatten into plateaus.
    const double peak =
        std::sqrt(2 * settings.reactions.b / settings.reactions.c * settings.diffusion.y_over_x);
    const double length = settings.start.segment_length();
    const double coupling = 2 / (length * length);
    const double limit = largest_stable_step(settings, settings.diffusion.of_x, coupling, peak);
    if (!(settings.iteration_time <= limit)) {
        time.require(
            false, "step",
            fmt::format(
                "the explicit scheme is unstable with {}; the largest stable step is {:.3g} "
                "(diffusion alone would allow {:.3g}). Or use scheme = \"implicit\"",
                settings.iteration_time, rounded_down(limit),
                largest_stable_step(settings, settings.diffusion.of_x, coupling, 0)));
    }
}

/// A run can be stopped only between the steps of the model, so each must end in good time.
void require_few_time_steps(const Settings& settings, const Section& implicit) {
    constexpr double most = 1e4;
    const auto require = [&](double longest, Section::Text key, std::string_view remedy) {
        const double count = settings.step_time() / longest;
        implicit.require(count <= most, key,
                         fmt::format("gives {:.3g} time steps between two growth steps, and the "
                                     "limit is {:g}; {}",
                                     count, most, remedy));
    };
    require(settings.implicit.step, "step", "raise it, or lower growth.every or time.step");
    require(settings.longest_push_time(), "push", "lower it, or raise start.radius");
}

}  // namespace

double Start::segment_length() const {
    return 2 * radius * std::sin(std::numbers::pi / 2 / static_cast<double>(nodes - 1));
}

Settings read_settings(const Section& input) {
    const Section time = input.table("time");
    Settings settings{
        .is_implicit = input.choice("scheme", {"explicit", "implicit"},
                                    "The paper's method, or one that converges as the mesh is "
                                    "refined.") == "implicit",
        .reactions = read_reactions(input.table("chemistry")),
        .diffusion = read_diffusion(input.table("diffusion")),
        .death = read_death(input.table("death")),
        .start = read_start(input.table("start")),
        .growth = read_growth(input.table("growth")),
        .noise = read_noise(input.table("noise")),
        .implicit = read_implicit(input.table("implicit")),
        .tips = read_tips(input.table("tips")),
        .end = time.extendable().real("end", 1800, between(0, 1e9), "time",
                                      "When to end, rounded up to a whole step of the model."),
        .iteration_time = time.real("step", 0.005, between(1e-9, 1e3), "time",
                                    "One iteration: the time step of the explicit scheme."),
        .max_nodes = input.extendable().integer("max_nodes", 20000, between(3, most_nodes), "",
                                                "A run that would need more nodes fails."),
    };
    input.table("start").require(settings.start.nodes <= settings.max_nodes, "nodes",
                                 "must be at most max_nodes");
    if (settings.is_implicit) {
        require_few_time_steps(settings, input.table("implicit"));
    } else {
        require_stable_step(settings, time);
    }
    return settings;
}

}  // namespace morphogen::micrasterias
