#include "models/reaction_diffusion/mesh_watch.hpp"

#include <fmt/format.h>

#include <cmath>

#include "fem/fields.hpp"
#include "fem/roughness.hpp"
#include "models/reaction_diffusion/narrow_features.hpp"
#include "models/reaction_diffusion/start.hpp"

namespace morphogen::reaction_diffusion {
namespace {

constexpr double fewest_nodes_per_wavelength = 8;

// Past any of these, errors of several percent are usual; docs/convergence.md has the evidence.
constexpr double most_roughness = 0.02;
constexpr double most_roughness_at_a_jump = 0.002;
constexpr double most_front_steepness = 0.1;

// Looks are evenly spaced in time. A few bad ones are no matter, as after a start with a jump.
constexpr int looks_per_run = 32;
constexpr int most_bad_looks = 3;

}  // namespace

MeshWatch::MeshWatch(const Problem& problem, const Settings& settings)
    : problem_(problem),
      origin_(settings.mesh.size_origin),
      end_(settings.stepping.end),
      sources_(problem.equations),
      is_watched_(problem.equations.any_term(&Term::moves)),
      greatest_(problem.species_count()) {
    const Equations& equations = problem.equations;
    for (int species = 0; species < problem.species_count(); ++species) {
        // Noise is rough on any mesh, and so is the step from a boundary's species to the inside.
        if (equations.has(DerivedField::Kind::noise) || equations.home_of(species) != inside ||
            equations.is_algebraic[species]) {
            is_watched_[species] = false;
        }
    }
}

std::optional<std::string> MeshWatch::foresee(const LinearTheory& theory, double time) {
    const double nodes = theory.wavelength
                             ? nodes_per_wavelength(problem_.domain(), *theory.wavelength, time)
                             : INFINITY;
    if (nodes >= fewest_nodes_per_wavelength) {
        return std::nullopt;
    }
    has_warned_ = true;
    return fmt::format(
        "{}: the mesh is too coarse for the pattern: at its largest it has {:.1f} nodes on a "
        "wavelength of {:.3g}, and {} are needed; make it {:.1f} times finer",
        origin_, nodes, *theory.wavelength, fewest_nodes_per_wavelength,
        std::ceil(10 * fewest_nodes_per_wavelength / nodes) / 10);
}

std::optional<std::string> MeshWatch::look_between_nodes(const std::vector<Species>& species) {
    const auto culprit =
        has_warned_ ? std::nullopt : expression_with_narrow_feature(problem_, species);
    if (!culprit) {
        return std::nullopt;
    }
    has_warned_ = true;
    return fmt::format(
        "{}: the mesh is too coarse for this expression: it has a feature no wider than a cell or "
        "two, whose amount the nodes miss or exaggerate; widen it, or make the mesh finer",
        *culprit);
}

/// A front that invades an unstable state is pulled along by its far edge, too faint to look rough.
/// That edge falls by e over sqrt(D / g), where g is the rate of growth there.
double MeshWatch::front_steepness(int species, double time, const SpeciesColumns& values,
                                  Extremes extremes) {
    const double diffusivity = problem_.equations.diffusivities()[species];
    if (diffusivity == 0) {
        return 0;
    }
    Domain& domain = problem_.domain();
    const double* correction = domain.laplacian().mass_correction();
    const double near = 0.01 * (extremes.highest - extremes.lowest);
    const int count = problem_.species_count();
    double steepest = 0;
    for (const NodeBlock block : blocks_of(domain.mesh().owned_nodes)) {
        sources_.look_at(domain, time, values, block);
        const double* rates = sources_.rates()[species];
        const double* growth = sources_.derivatives()[species * (count + 1)];
        for (int at = 0; at < block.count; ++at) {
            const int node = block.first + at;
            const double value = values[species][node];
            const double distance = std::min(value - extremes.lowest, extremes.highest - value);
            if (distance < near && std::abs(rates[at]) < 2 * near * growth[at] &&
                problem_.dirichlet.mask()[node * count + species] == 0) {
                steepest = std::max(steepest, correction[node] * growth[at]);
            }
        }
    }
    return domain.mesh().ranks.max(steepest) / (domain.laplacian_factor() * diffusivity);
}

/// A source that jumps is placed only to the nearest node, so it needs a much finer mesh.
bool MeshWatch::source_jumps(int species, double time, const SpeciesColumns& values) {
    constexpr double roughness_of_a_jump = 0.1;
    if (std::ranges::none_of(sources_.formulas(), [&](const Formulas* typed) {
            return typed->may_jump_in_space(species);
        })) {
        return false;
    }
    Domain& domain = problem_.domain();
    std::vector<double> rates(domain.mesh().node_count());
    for (const NodeBlock block : blocks_of(domain.mesh().owned_nodes)) {
        sources_.look_at(domain, time, values, block);
        std::copy_n(sources_.rates()[species], block.count, &rates[block.first]);
    }
    domain.ghosts().update(rates);
    return roughness_of(domain, rates, [](int) { return false; }) > roughness_of_a_jump;
}

double MeshWatch::coarseness(int species, double time, std::span<const double> values) {
    Domain& domain = problem_.domain();
    const int count = problem_.species_count();
    const Extremes extremes = extremes_of(domain, {values, species, count});
    const double size = std::max(-extremes.lowest, extremes.highest);
    greatest_[species] = std::max(greatest_[species], size);
    // Fading noise is rough on any mesh.
    const bool is_flat =
        extremes.highest - extremes.lowest <= std::max(0.03 * size, 1e-6 * greatest_[species]);
    if (is_flat || !is_watched_[species]) {
        return 0;
    }
    SpeciesColumns columns(count, domain.mesh());
    columns.read(values);
    const std::span<double> own(columns[species], domain.mesh().node_count());
    domain.ghosts().update(own);
    const auto is_fixed = [&](int node) {
        return problem_.dirichlet.mask()[node * count + species] != 0;
    };
    const double allowed =
        source_jumps(species, time, columns) ? most_roughness_at_a_jump : most_roughness;
    return std::max(roughness_of(domain, own, is_fixed) / allowed,
                    front_steepness(species, time, columns, extremes) / most_front_steepness);
}

std::optional<std::string> MeshWatch::look(Interval times, std::span<const double> values) {
    const auto looks_until = [&](double time) {
        return static_cast<int>(looks_per_run * time / end_);
    };
    const int looks_due = looks_until(times.high) - looks_until(times.low);
    const bool is_last = times.high >= end_;
    if (has_warned_ || (looks_due == 0 && !is_last)) {
        return std::nullopt;
    }
    problem_.domain().move_to(Instant::at(times.high));
    std::vector<double> excesses(problem_.species_count());
    for (int species = 0; species < problem_.species_count(); ++species) {
        excesses[species] = coarseness(species, times.high, values);
    }
    const auto worst = std::ranges::max_element(excesses);
    bad_looks_ += *worst > 1 ? looks_due : 0;
    has_warned_ = *worst > 1 && (is_last || bad_looks_ > most_bad_looks);
    if (!has_warned_) {
        return std::nullopt;
    }
    // Both measures go as the spacing squared, and the advice leaves a margin.
    return fmt::format(
        "{}: the mesh is too coarse for the solution: at t = {:.6g}, {} bends too sharply from "
        "node to node, so the results may be off by several percent or more; make it at least "
        "{:.1f} times finer, or see `morphogen converge`",
        origin_, times.high, problem_.equations.species[worst - excesses.begin()],
        std::ceil(10 * std::sqrt(1.4 * *worst)) / 10);
}

void MeshWatch::save(StateWriter& state) const {
    std::vector<double> numbers = greatest_;
    numbers.insert(numbers.end(), {static_cast<double>(bad_looks_), has_warned_ ? 1.0 : 0.0});
    state.write("mesh_watch", Array::view(numbers), Replicated{});
}

void MeshWatch::load(StateReader& state) {
    if (state.has("mesh_watch")) {
        const auto numbers = state.read_replicated<double>("mesh_watch");
        bad_looks_ = static_cast<int>(numbers.at(greatest_.size()));
        has_warned_ = numbers.back() != 0;
        std::copy_n(numbers.begin(), greatest_.size(), greatest_.begin());
    }
}

}  // namespace morphogen::reaction_diffusion
