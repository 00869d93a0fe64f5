#include "models/reaction_diffusion/linear_theory.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "stability/dispersion.hpp"
#include "stability/steady_state.hpp"

namespace morphogen::reaction_diffusion {
namespace {

std::string describe(const Reactions& reactions, const std::vector<double>& state) {
    std::string text;
    for (std::size_t species = 0; species < state.size(); ++species) {
        text += fmt::format("{}{} = {:.4g}", species == 0 ? "" : ", ", reactions.names()[species],
                            state[species]);
    }
    return "(" + text + ")";
}

}  // namespace

LinearTheory::LinearTheory(const Reactions& reactions)
    : steady_state(find_steady_state(reactions.equations, reactions.typical_values)) {
    std::vector<double> typical(reactions.typical_values.size());
    std::ranges::transform(reactions.typical_values, typical.begin(),
                           [](auto value) { return value.value_or(1); });
    const Dispersion dispersion(reactions.equations, steady_state.value_or(typical));
    reaction_rate = dispersion.reaction_rate();
    const auto band = steady_state ? dispersion.unstable_band() : std::nullopt;
    if (band && std::isfinite(band->highest) && reactions.equations.has_flows()) {
        reaction_rate = std::max(reaction_rate, band->fastest_rate);
    }
    if (reactions.is_autonomous && band && band->fastest > 0 && std::isfinite(band->highest)) {
        wavelength = 2 * std::numbers::pi / band->fastest;
        is_turing_unstable = dispersion.is_stable_without_diffusion();
    }
}

std::string describe_rivals(const Reactions& reactions, const std::vector<double>& state) {
    std::string text;
    for (const auto& rival : rival_steady_states(reactions.equations, state)) {
        text += (text.empty() ? "" : " and ") + describe(reactions, rival);
    }
    return text;
}

std::optional<std::string> doubt_about_start(const Reactions& reactions,
                                             const LinearTheory& theory) {
    const auto unset = std::ranges::find_if(reactions.species, [&](const Species& species) {
        return !species.initial &&
               !reactions.equations.is_algebraic[&species - reactions.species.data()];
    });
    if (unset == reactions.species.end() || !theory.steady_state) {
        return std::nullopt;
    }
    const std::string rivals = describe_rivals(reactions, *theory.steady_state);
    if (rivals.empty()) {
        return std::nullopt;
    }
    return fmt::format(
        "{}: left out, so it is taken from the uniform steady state {}; there are others, such as "
        "{}, so give each species its `initial`",
        unset->initial_origin, describe(reactions, *theory.steady_state), rivals);
}

}  // namespace morphogen::reaction_diffusion
