#include "models/micrasterias/settings.hpp"

#include <fmt/format.h>

#include <numbers>

#include "models/micrasterias/explicit_scheme.hpp"

namespace morphogen::micrasterias {
namespace {

constexpr double most_nodes = 1e7;

Start read_start(const Section& start) {
    start.explain(
        "This table gives the first outline: a semicircle on which the precursor A has three "
        "peaks.",
        "[start]\n"
        "radius = 150\n"
        "nodes = 241");
    const Start result{
        .radius = start.real("radius", 150, between(1e-6, 1e9), "length",
                             "The semicircle has this radius."),
        .nodes = start.integer("nodes", 121, between(3, most_nodes), "",
                               "The semicircle has this many nodes. A segment between two is "
                               "halved when it has doubled in length."),
        .least_a = start.real("least_a", 4.4, above(0), "",
                              "A has this value at the ends and between its peaks."),
        .most_a = start.real("most_a", 5.5, above(0), "", "A has this value on its peaks."),
        .pole_share =
            start.real("pole_share", 1.0 / 3, between(0, 1), "",
                       "This fraction of the semicircle, in its middle, becomes the pole."),
    };
    start.require(result.most_a >= result.least_a, "most_a", "must be at least start.least_a");
    return result;
}

Growth read_growth(const Section& growth) {
    growth.explain("This table sets how fast the catalyst X lengthens the membrane.",
                   "[growth]\n"
                   "rate = 0.75\n"
                   "every = 1000");
    return {
        .rate = growth.real("rate", 0.5, at_least(0), "1/time",
                            "A growth step stretches a segment by the fraction rate times X times "
                            "`time.step` (c_g)."),
        .every = growth.integer("every", 500, between(1, 1e6), "iterations",
                                "A growth step follows every so many iterations (n_g). Together "
                                "they make one step of the run."),
        .from =
            growth.real("from", 500, at_least(0), "time", "Growth and ageing start at this time."),
    };
}

Noise read_noise(const Section& noise) {
    noise.explain("This table adds Gaussian noise to X and Y. Without it, a run is deterministic.",
                  "[noise]\n"
                  "early = 0.003");
    return {
        .early =
            noise.real("early", 0, between(0, 1), "",
                       "Each early iteration adds noise with this standard deviation to an X or Y "
                       "of 1. The noise scales with the square root of the concentration."),
        .early_until = noise.real("early_until", 50, at_least(0), "time",
                                  "The early noise ends at this time."),
        .continued = noise.real(
            "continued", 0, between(0, 1), "",
            "After the early noise, noise with this standard deviation is added in the same way."),
        .every = noise.integer("every", 20, between(1, 1e9), "iterations",
                               "The continued noise is added every so many iterations."),
    };
}

Implicit read_implicit(const Section& implicit) {
    implicit.explain("This table tunes the implicit scheme, and has no effect on the explicit one.",
                     "[implicit]\n"
                     "step = 0.25");
    return {
        .step =
            implicit.real("step", 0.5, at_least(1e-6), "time", "No time step is longer than this."),
        .push = implicit.real(
            "push", 50, above(0), "length",
            "Membrane that has grown longer than the room it has moves outwards. It moves this far "
            "in one step of the run, for each unit of ln(grown length / actual length)."),
        .smoothing = implicit.real("smoothing", 15, above(0), "length^2",
                                   "Curved membrane is smoothed: in one step of the run it moves "
                                   "inwards by this times its curvature."),
    };
}

Tips read_tips(const Section& tips) {
    tips.explain(
        "This table sets what counts as a lobe when tips are counted. It does not affect growth.",
        "[tips]\n"
        "least_cleft = 25");
    return {
        .least_turn =
            tips.real("least_turn", 60, between(1, 180), "degrees",
                      "The outline must turn by this angle round a lobe for the lobe to count."),
        .least_cleft = tips.real(
            "least_cleft", 30, between(1, 180), "degrees",
            "The outline must turn back by this angle between two lobes for them to count as two."),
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
    time.explain(
        "This table sets how long the run lasts, and the length of one iteration of the chemistry.",
        "[time]\n"
        "end = 3000\n"
        "step = 0.001");
    Settings settings{
        .is_implicit =
            input.choice("scheme", {"explicit", "implicit"},
                         "The explicit scheme is the method of Holloway and Harrison (1999). The "
                         "implicit one converges as the mesh is refined.") == "implicit",
        .reactions = read_reactions(input.table("chemistry")),
        .diffusion = read_diffusion(input.table("diffusion")),
        .death = read_death(input.table("death")),
        .start = read_start(input.table("start")),
        .growth = read_growth(input.table("growth")),
        .noise = read_noise(input.table("noise")),
        .implicit = read_implicit(input.table("implicit")),
        .tips = read_tips(input.table("tips")),
        .end =
            time.extendable().real("end", 1800, between(0, 1e9), "time",
                                   "The run ends at this time, rounded up to a whole growth step."),
        .iteration_time =
            time.real("step", 0.005, between(1e-9, 1e3), "time",
                      "One iteration lasts this long. It is the time step of the explicit scheme."),
        .max_nodes =
            input.extendable().integer("max_nodes", 20000, between(3, most_nodes), "",
                                       "A run fails if it would need more nodes than this."),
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
