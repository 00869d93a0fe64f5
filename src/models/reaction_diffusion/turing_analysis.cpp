#include "models/reaction_diffusion/turing_analysis.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "models/reaction_diffusion/exact_modes.hpp"
#include "models/reaction_diffusion/size_history.hpp"
#include "models/reaction_diffusion/start.hpp"
#include "stability/laplace_modes.hpp"
#include "stability/steady_state.hpp"

namespace morphogen::reaction_diffusion {
namespace {

constexpr int fewest_modes = 12;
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

/// From formulas where the shape has them, and otherwise from the mesh. The domain is at time 0.
std::vector<Mode> modes_at_start(const Settings& settings, const Domain& domain) {
    const bool keeps_shape = settings.growth.is_uniform() || settings.driven_growth;
    std::vector<Mode> modes = keeps_shape ? exact_modes(settings.mesh) : std::vector<Mode>();
    if (modes.empty()) {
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
    if (settings.driven_growth) {
        caveats.emplace_back(
            "The growth that the species drive is left out. The modes are those of the starting "
            "shape.");
    } else if (!settings.growth.is_uniform()) {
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
