#include "models/reaction_diffusion/turing_analysis.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "models/reaction_diffusion/size_history.hpp"
#include "models/reaction_diffusion/start.hpp"
#include "stability/laplace_modes.hpp"
#include "stability/steady_state.hpp"

namespace morphogen::reaction_diffusion {
namespace {

constexpr int fewest_modes = 12;
constexpr int most_exact_modes = 200;
constexpr int most_computed_modes = 40;

std::vector<double> required_steady_state(const Reactions& reactions) {
    auto state = find_steady_state(reactions.equations, reactions.typical_values);
    if (!state) {
        throw RunError(
            "no uniform steady state was found; if there is one, set each species' initial near "
            "it");
    }
    return *state;
}

/// Named by their half waves along x and y, or by their whole waves if periodic.
std::vector<Mode> box_modes(const MeshSettings& mesh) {
    const double turn = (mesh.periodic ? 2 : 1) * std::numbers::pi;
    const bool is_line = mesh.height == 0;
    std::vector<Mode> modes;
    for (int along_x = 0; along_x <= most_exact_modes; ++along_x) {
        for (int along_y = along_x == 0 ? 1 : 0; along_y <= (is_line ? 0 : most_exact_modes);
             ++along_y) {
            modes.push_back(
                {is_line ? std::to_string(along_x) : fmt::format("({} {})", along_x, along_y),
                 turn * std::hypot(along_x / mesh.width, is_line ? 0 : along_y / mesh.height)});
        }
    }
    std::stable_sort(modes.begin(), modes.end(), [](const Mode& first, const Mode& second) {
        return first.wavenumber < second.wavenumber;
    });
    modes.resize(most_exact_modes);
    return modes;
}

/// Spherical harmonics, named by their degree.
std::vector<Mode> sphere_modes(double radius) {
    std::vector<Mode> modes;
    for (int degree = 1; degree <= most_exact_modes; ++degree) {
        modes.push_back({std::to_string(degree), std::sqrt(degree * (degree + 1.0)) / radius});
    }
    return modes;
}

/// From formulas where the shape has them, and otherwise from the mesh. The domain is at time 0.
std::vector<Mode> modes_at_start(const Settings& settings, const Domain& domain) {
    const MeshSettings& mesh = settings.mesh;
    const bool keeps_shape = settings.growth.is_uniform();
    std::vector<Mode> modes;
    if (keeps_shape && (mesh.shape == "interval" || mesh.shape == "rectangle")) {
        modes = box_modes(mesh);
    } else if (keeps_shape && mesh.shape == "sphere") {
        modes = sphere_modes(mesh.width / 2);
    } else {
        for (const double wavenumber :
             lowest_wavenumbers(domain.operators(), most_computed_modes)) {
            modes.push_back({std::to_string(modes.size() + 1), wavenumber});
        }
    }
    for (Mode& mode : modes) {
        mode.wavenumber /= keeps_shape ? settings.growth.scale(0) : 1;
    }
    return modes;
}

std::vector<std::string> terms_left_out(const Equations& equations) {
    std::vector<std::string> caveats;
    const std::vector<bool> meets_boundary = equations.any_term(&Term::acts_on_boundary);
    for (int species = 0; species < equations.species_count(); ++species) {
        const std::string& name = equations.species[species];
        if (equations.home_of(species) != inside) {
            caveats.push_back(fmt::format(
                "{} lives on the boundary, and is left out, as is its exchange with the inside.",
                name));
        } else if (meets_boundary[species]) {
            caveats.push_back(
                fmt::format("What the boundary does to {} is left out: any influx or outflow, and "
                            "its piling up "
                            "where a velocity meets a wall.",
                            name));
        }
    }
    if (equations.has(DerivedField::Kind::noise)) {
        caveats.emplace_back(
            "The fluctuations are left out. They can excite waves that decay here.");
    }
    if (equations.surroundings.axes > 1 && equations.has_flows()) {
        caveats.emplace_back(
            "Where a wave's direction matters, its rate is that of the fastest direction.");
    }
    return caveats;
}

std::vector<std::string> caveats_for(const Settings& settings,
                                     const std::vector<double>& steady_state) {
    std::vector<std::string> caveats;
    if (const std::string rivals = describe_rivals(settings.reactions, steady_state);
        !rivals.empty()) {
        caveats.push_back(fmt::format(
            "There are other steady states, such as {}. To analyse one, set each species' initial "
            "near it.",
            rivals));
    }
    if (!settings.boundaries.empty()) {
        caveats.emplace_back(
            "The modes are those of zero flux. Dirichlet conditions can force a pattern by "
            "themselves.");
    }
    std::ranges::copy(terms_left_out(settings.reactions.equations), std::back_inserter(caveats));
    if (!settings.reactions.is_autonomous) {
        caveats.emplace_back(
            "The rates depend on time or position, and are taken at t = 0 and the origin." +
            std::string(settings.data.empty() ? "" : " Each data field is replaced by its mean."));
    }
    if (settings.growth.moves()) {
        caveats.emplace_back("Growth is taken as slow: its dilution and advection are left out.");
    }
    if (!settings.growth.is_uniform()) {
        caveats.emplace_back(
            "Growth is uneven. The modes are those of the starting shape, scaled by its size.");
    }
    return caveats;
}

}  // namespace

TuringAnalysis TuringAnalysis::of(Settings settings, const Communicator& ranks) {
    MeshRecipe geometry = settings.mesh.geometry(ranks);
    const Problem problem = build_problem(settings, geometry, ranks, Mass::consistent);
    return {settings, problem.domain()};
}

TuringAnalysis::TuringAnalysis(const Settings& settings, Domain& domain)
    : steady_state(required_steady_state(settings.reactions)),
      dispersion(settings.reactions.equations, steady_state),
      band(dispersion.unstable_band()),
      caveats(caveats_for(settings, steady_state)) {
    const SizeHistory sizes(domain, settings.stepping.end);
    const double root = 1.0 / domain.size_power();
    least_scale = std::pow(sizes.smallest_size() / sizes.initial_size(), root);
    greatest_scale = std::pow(sizes.largest_size() / sizes.initial_size(), root);

    domain.move_to(Instant::at(0));
    modes = modes_at_start(settings, domain);
    const double last_to_grow = band ? band->highest * greatest_scale : 0;
    if (!modes.empty() && modes.back().wavenumber < last_to_grow) {
        caveats.push_back(fmt::format("Only the first {} modes are listed; shorter ones grow too.",
                                      modes.size()));
    }
    while (modes.size() > fewest_modes && modes.back().wavenumber > last_to_grow) {
        modes.pop_back();
    }
}

}  // namespace morphogen::reaction_diffusion
