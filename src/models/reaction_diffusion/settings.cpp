#include "models/reaction_diffusion/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace morphogen::reaction_diffusion {
namespace {

std::vector<DataFile> read_data(const Section& data, Vocabulary& vocabulary) {
    std::vector<DataFile> files;
    for (const std::string& name : data.keys("FIELD")) {
        const Section table = data.table(name);
        table.explain(
            "Each such table gives a name to a picture or a table of values, which a species' "
            "expressions can then use like a function of position. It moves with the mesh.",
            "[data.I]\n"
            "file = \"picture.png\"",
            "data.FIELD");
        files.push_back({table.adjustable().file(
                             "file",
                             "This is a PNG, JPEG or TIFF picture, from 0 for black to 1 for "
                             "white, which is laid "
                             "over the mesh's bounding box. Or it is a CSV file of x and values."),
                         table.origin("file")});
        table.require(!files.back().path.empty(), "file", "missing");
        vocabulary.data_names.push_back(name);
    }
    return files;
}

DataFile read_earlier_run(const Section& start) {
    start.explain("This table starts the run where an earlier one ended.",
                  "[start]\n"
                  "from = \"output/earlier\"");
    return {start.adjustable().file(
                "from",
                "The last frame in this output folder gives the starting values of the "
                "species that it holds, in place of their `initial`."),
            start.origin("from")};
}

void adopt_equations(const Equations& equations, Reactions& reactions) {
    reactions.equations = equations;
    reactions.is_autonomous = std::ranges::none_of(equations.make_terms(), [](const auto& term) {
        const Formulas* typed = term->formulas();
        return typed != nullptr && (typed->uses_position() || typed->uses_time() ||
                                    typed->uses(DerivedField::Kind::data));
    });
}

Stepping read_stepping(const Section& time) {
    time.explain("This table sets how long the run lasts, and how it steps through time.",
                 "[time]\n"
                 "end = 100\n"
                 "tolerance = 1e-5");
    Stepping stepping;
    stepping.end = time.extendable().real("end", 10, between(1e-30, 1e30), "time",
                                          "The run stops at this time.");
    const bool is_adaptive =
        time.choice("scheme", {"adaptive", "picard"},
                    "The adaptive scheme chooses its own steps to meet `tolerance`. The picard "
                    "scheme takes fixed backward Euler steps, as Madzvamuse et al. (2002) do.") ==
        "adaptive";
    stepping.scheme = is_adaptive ? Scheme::adaptive : Scheme::picard;
    stepping.tolerance = time.real(
        "tolerance", 1e-4, between(1e-10, 0.1), "",
        "One adaptive step may make at most this error, relative to the size of each species.");
    stepping.max_step = time.optional_real(
        "max_step", above(0), "time",
        "No adaptive step is longer than this. If it is left out, a run takes at least 100 steps.");
    time.require(stepping.end / stepping.max_step.value_or(stepping.end) <= 1e9, "max_step",
                 "gives more than 1e9 steps");
    const std::string follow = time.choice(
        "follow_instabilities", {"auto", "always", "never"},
        "This keeps adaptive steps short enough to notice a pattern starting. With auto, it acts "
        "while no concentration is fixed or the state is nearly uniform.");
    if (is_adaptive && follow != "never") {
        stepping.follow_instabilities = follow == "auto" ? Vigilance::automatic : Vigilance::always;
    }
    // Both schemes' keys are always known, so that one --set switches between them.
    stepping.step = time.real(
        "step", 0.01, above(0), "time",
        "The picard scheme takes steps of this length. Keep gamma times the step below 3.");
    time.require(is_adaptive || stepping.end / stepping.step <= 1e9, "step",
                 "gives more than 1e9 steps");
    stepping.picard_iterations = static_cast<int>(
        time.integer("picard_iterations", 1, between(1, 100), "",
                     "The picard scheme passes over the species this many times in each step."));
    return stepping;
}

SolverChoice read_solver(const Section& solver) {
    solver.explain(
        "This table chooses how the linear equations of an implicit time step are solved. It "
        "affects speed and memory, and can usually be left out.",
        "[solver]\n"
        "method = \"direct\"");
    const std::string method = solver.choice("method", {"auto", "direct", "multigrid", "iterative"},
                                             "The linear equations are solved by this method. With "
                                             "auto, it is chosen to suit the mesh.");
    const std::map<std::string, SolverChoice> choices{{"auto", SolverChoice::automatic},
                                                      {"direct", SolverChoice::direct},
                                                      {"multigrid", SolverChoice::multigrid},
                                                      {"iterative", SolverChoice::iterative}};
    return choices.at(method);
}

std::optional<SpeciesPattern> read_pattern(const Section& measure, const Equations& equations) {
    auto pattern = SpeciesPattern::read(measure, equations.species);
    measure.require(!pattern || equations.home_of(pattern->species()) == inside, "pattern",
                    "a species that lives on the boundary cannot be measured; name another in "
                    "measure.pattern_species, or make that boundary the mesh");
    return pattern;
}

}  // namespace

Settings read_settings(const Section& input) {
    Settings settings;
    settings.mesh = read_mesh(input.table("mesh"));
    Vocabulary vocabulary;
    settings.data = read_data(input.table("data"), vocabulary);
    const Section kinetics = input.table("kinetics");
    settings.reactions = read_reactions(kinetics, input.table("species"), vocabulary);
    settings.earlier_run = read_earlier_run(input.table("start"));
    settings.boundaries = read_boundaries(input, vocabulary);
    // Before the growth, whose curvature is known only while the nodes move.
    const Symbols observable = vocabulary.builder->symbols();
    read_growth(input.knowing(vocabulary.constants).table("growth"), vocabulary, settings);
    adopt_equations(vocabulary.builder->equations(), settings.reactions);
    settings.stepping = read_stepping(input.table("time"));
    settings.solver = read_solver(input.table("solver"));
    const Section measure = input.table("measure");
    measure.explain("This table sets how the pattern is measured.",
                    "[measure]\n"
                    "peak_prominence = 0.1");
    settings.peak_prominence = measure.formerly(0.05).optional_real(
        "peak_prominence", at_least(0), "concentration",
        "A maximum of the first species counts as a peak if it stands out from its surroundings by "
        "this much. If it is left out, it is 3% of that species' largest value.");
    settings.pattern = read_pattern(measure, settings.reactions.equations);
    settings.observations = read_observations(input.knowing(vocabulary.constants), observable);
    require_all_used(kinetics, vocabulary);
    return settings;
}

}  // namespace morphogen::reaction_diffusion
