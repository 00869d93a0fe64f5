// The paper's method: many forward-Euler iterations of the chemistry, then one growth step, which
// puts each node where circles about its two neighbours meet.

#include "models/micrasterias/explicit_scheme.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "models/micrasterias/euler.hpp"
#include "models/micrasterias/noise.hpp"

namespace morphogen::micrasterias {
namespace {

/// So many iterations cannot take X from `least_x` to a denormal number.
constexpr std::int64_t longest_batch = 1000;

/// The outer point at these distances from two others, or the nearest to it if there is none.
PlanePoint outer_intersection(PlanePoint left, double from_left, PlanePoint right,
                              double from_right) {
    const PlanePoint chord = right - left;
    const double chord_squared = std::norm(chord);
    const PlanePoint middle = (left + right) / 2.0;
    if (chord_squared == 0) {
        return middle;
    }
    // In units of the chord, from its middle: this form treats left and right exactly alike.
    const double left_squared = from_left * from_left / chord_squared;
    const double right_squared = from_right * from_right / chord_squared;
    const double along = (left_squared - right_squared) / 2;
    const double out_squared = (left_squared + right_squared) / 2 - 0.25 - along * along;
    return middle + chord * PlanePoint(along, std::sqrt(std::max(0.0, out_squared)));
}

/// All nodes move at once, each from its neighbours' old places.
void move_live_nodes(Outline& outline) {
    PlanePoint before = outline.front().place;
    for (std::size_t index = 1; index + 1 < outline.size(); ++index) {
        Node& node = outline[index];
        const PlanePoint left = std::exchange(before, node.place);
        if (!node.dead) {
            node.place = outer_intersection(left, outline[index - 1].rest_length,
                                            outline[index + 1].place, node.rest_length);
        }
    }
}

class ExplicitScheme : public Scheme {
public:
    ExplicitScheme(const Settings& settings, std::uint64_t seed)
        : settings_(settings), seed_(seed) {}

    void advance(Outline& outline, std::int64_t step) override {
        const std::int64_t end = (step + 1) * settings_.growth.every;
        for (std::int64_t begin = step * settings_.growth.every; begin < end;) {
            const IndexRange batch{begin, std::min(end, end_of_batch(begin))};
            iterate(outline, batch);
            add_noise(outline, settings_, seed_, batch);
            begin = batch.end;
        }
        require_stability(outline, time_at(end));
        if (end > settings_.iterations_before(settings_.growth.from)) {
            stretch(outline, settings_, settings_.step_time(), [](double by) { return 1 + by; });
            move_live_nodes(outline);
            refine(outline, settings_, DeadIf::either, time_at(end));
        }
    }

private:
    double time_at(std::int64_t iteration) const {
        return static_cast<double>(iteration) * settings_.iteration_time;
    }
    /// A hair after its start, so that a change meant for that moment is not missed by rounding.
    double time_within(std::int64_t iteration) const {
        return time_at(iteration) + 1e-6 * settings_.iteration_time;
    }

    /// Within a batch, no rule changes and no noise is added.
    std::int64_t end_of_batch(std::int64_t begin) const {
        const double now = time_within(begin);
        double change = settings_.death.next_change(now);
        if (now < settings_.diffusion.falls_from) {
            change = std::min(change, settings_.diffusion.falls_from);
        }
        return std::min({begin + longest_batch, next_noisy_iteration(settings_, begin) + 1,
                         std::max(begin + 1, settings_.iterations_before(change))});
    }

    void iterate(Outline& outline, IndexRange batch) {
        const Diffusion& diffusion = settings_.diffusion;
        const double now = time_within(batch.begin);
        const double fall_rate = now < diffusion.falls_from ? 0 : diffusion.fall_rate;
        euler_.iterate(outline, settings_,
                       {.iterations = batch.size(),
                        .threshold = settings_.death.threshold_at(now),
                        .diffusion_of_x = diffusion.of_x_at(time_at(batch.begin)),
                        .diffusion_factor = std::exp(-fall_rate * settings_.iteration_time)});
    }

    /// The check of the input had to guess how high the peaks of X would be.
    void require_stability(const Outline& outline, double time) const {
        const double diffusion = settings_.diffusion.of_x_at(time);
        for (std::size_t index = 0; index < outline.size(); ++index) {
            const Node& node = outline[index];
            if (!std::isfinite(node.x + node.y + node.a) || node.y < 0 || node.a < 0) {
                throw RunError(
                    fmt::format("the chemistry diverged before time {:.6g}: time.step "
                                "({}) is too long for these reactions",
                                time, settings_.iteration_time));
            }
            if (node.dead) {
                continue;
            }
            const auto [left, right] = couplings_at(outline, index);
            const double limit = largest_stable_step(settings_, diffusion, left + right, node.x);
            if (settings_.iteration_time > limit) {
                throw RunError(fmt::format(
                    "at time {:.6g} X has reached {:.3g}, where time.step ({}) is unstable; the "
                    "largest stable step there is {:.3g}",
                    time, node.x, settings_.iteration_time, rounded_down(limit)));
            }
        }
    }

    const Settings& settings_;
    std::uint64_t seed_;
    Euler euler_;
};

}  // namespace

std::unique_ptr<Scheme> explicit_scheme(const Settings& settings, std::uint64_t seed) {
    return std::make_unique<ExplicitScheme>(settings, seed);
}

double largest_stable_step(const Settings& settings, double diffusion_of_x, double coupling,
                           double x) {
    // A zigzag from node to node decays fastest, and must not overshoot by more than its size.
    const Reactions& reactions = settings.reactions;
    const double zigzag = 2 * diffusion_of_x * coupling;
    const double of_x =
        zigzag + std::max(reactions.b + reactions.d, reactions.dead_decay * reactions.d);
    const double of_y = zigzag * settings.diffusion.y_over_x + reactions.c * x * x;
    return 2 / std::max(of_x, of_y);
}

double rounded_down(double limit) {
    const double unit = std::pow(10, std::floor(std::log10(limit)) - 2);
    return limit > 0 ? std::floor(limit / unit) * unit : 0;
}

}  // namespace morphogen::micrasterias
