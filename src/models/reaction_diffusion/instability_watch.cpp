#include "models/reaction_diffusion/instability_watch.hpp"

#include <cmath>

#include "core/random.hpp"
#include "fem/fields.hpp"

namespace morphogen::reaction_diffusion {
namespace {

/// From -1 to 1, by the SplitMix64 hash. A Random for each node would cost as much as a step.
double scrambled(std::uint64_t salt, std::uint64_t index) {
    std::uint64_t bits = salt + index * 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return static_cast<double>(static_cast<std::int64_t>(bits)) * 0x1p-63;
}

}  // namespace

InstabilityWatch::InstabilityWatch(const Problem& problem, const Stepping& stepping,
                                   const LinearTheory& theory, std::uint64_t seed)
    : problem_(problem),
      vigilance_(theory.reaction_rate > 0 ? stepping.follow_instabilities : Vigilance::never),
      end_(stepping.end),
      reaction_rate_(theory.reaction_rate),
      steps_per_jitter_(theory.wavelength ? 1 : 10),
      keeps_amounts_(!problem.equations.is_plain()),
      seed_(seed) {}

bool InstabilityWatch::is_needed(std::span<const double> values) const {
    if (vigilance_ != Vigilance::automatic) {
        return vigilance_ == Vigilance::always;
    }
    return problem_.dirichlet.empty() || is_uniform_within(0.1, problem_, values);
}

double InstabilityWatch::longest_step(double time, double last_switch, double longest) const {
    // A mode that is unstable from the start, or from a switch, grows e^10 times before the steps
    // are as long as its growth time.
    longest = std::min(longest, std::max(1 / reaction_rate_, (time - last_switch) / 10));
    Domain& domain = problem_.domain();
    if (!domain.growth().moves()) {
        return longest;
    }
    // Growth makes new modes unstable gradually. Their rate rises by about (reaction rate) x
    // (stretch rate) in unit time, and enough steps must fall into the time when it is small.
    const double later = std::min(time + longest, end_);
    domain.move_to(Instant::at(later));
    const double later_size = domain.size();
    domain.move_to(Instant::at(time));
    const double stretch_rate =
        std::abs(std::log(later_size / domain.size())) / (domain.size_power() * (later - time));
    return std::min(longest, 1 / std::sqrt(reaction_rate_ * stretch_rate));
}

void InstabilityWatch::add_jitter(std::int64_t step, const Stepper& stepper,
                                  std::span<double> values) const {
    const int count = problem_.species_count();
    // By reaction and diffusion, one species alone forms no pattern from a uniform state.
    if ((count == 1 && !keeps_amounts_) || step % steps_per_jitter_ != 0) {
        return;
    }
    const Mesh& mesh = problem_.mesh();
    const std::span<const Interval> bounds = stepper.bounds();
    const std::uint64_t salt = Random(seed_, Purpose("jitter"), 0, step).bits();
    for (int species = 0; species < count; ++species) {
        // A seed next to a bound must not be swamped.
        const auto size_at = [&](int node) {
            const double value = values[node * count + species];
            const double room = std::min(value - bounds[species].low, bounds[species].high - value);
            return problem_.dirichlet.mask()[node * count + species] != 0
                       ? 0
                       : std::clamp(room, 0.0, std::abs(value));
        };
        const auto draw_at = [&](int node) {
            return scrambled(salt, mesh.node_ids[node] * count + species);
        };
        std::array<double, 2> sums{};
        if (keeps_amounts_) {
            const std::span<const double> node_sizes = problem_.node_sizes(species);
            for (int node = 0; node < mesh.owned_nodes; ++node) {
                const double weight = node_sizes[node] * size_at(node);
                sums = {sums[0] + weight * draw_at(node), sums[1] + weight};
            }
            mesh.ranks.sum_each<double>(sums);
        }
        const double mean_draw = sums[1] > 0 ? sums[0] / sums[1] : 0;
        for (int node = 0; node < mesh.owned_nodes; ++node) {
            values[node * count + species] += 1e-10 * size_at(node) * (draw_at(node) - mean_draw);
        }
    }
}

bool is_uniform_within(double share, const Problem& problem, std::span<const double> values) {
    const auto [lowest, highest] =
        extremes_of(problem.domain(), {values, 0, problem.species_count()});
    return highest - lowest <= share * std::abs(highest);
}

}  // namespace morphogen::reaction_diffusion
