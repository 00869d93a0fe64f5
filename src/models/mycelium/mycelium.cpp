// The Neighbour-Sensing model of a fungal mycelium (Moore, McNulty and Meškauskas).
//
// Tips and branch points each give off a field 1/r^2. A tip of direction g turns to
// unit(k g + (1 - k) u), where u points down the field, and moves on. It branches by chance.
// Tropisms add further vectors to that sum (tropisms.cpp).
// Crowding, the field, age and length can each stop it from growing or from branching.

#include "models/mycelium/mycelium.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "measure/box_counting.hpp"
#include "models/mycelium/colony.hpp"

namespace morphogen::mycelium {
namespace {

constexpr double not_measured = std::numeric_limits<double>::quiet_NaN();

/// The most that a tip takes during a step.
double bytes_per_tip(const Settings& settings) {
    return settings.needs_forks() ? 800 : 450;
}

/// The most that a segment takes on one rank while a frame is written.
double bytes_per_segment(const Settings& settings) {
    return std::ranges::all_of(settings.stages, &Stage::may_cross) ? 220 : 500;
}

/// The measures that have to visit the whole colony.
struct Architecture {
    double branching_ratio = not_measured;
    double length_ratio = not_measured;
    double box_dimension = not_measured;
    double box_dimension_xy = not_measured;
};

class Mycelium : public Model {
public:
    Mycelium(const Settings& settings, std::int64_t max_segments, std::uint64_t seed,
             const Communicator& ranks)
        : settings_(settings),
          max_segments_(max_segments),
          seed_(seed),
          ranks_(ranks),
          colony_(settings.starts, Rules(settings, seed, 0), ranks) {}

    void advance() override {
        const Rules rules(settings_, seed_, step_ + 1);
        const auto [moves, branches] = colony_.plan(rules);
        require_room("tips", tips() + branches, settings_.max_tips);
        require_room("segments", colony_.hyphae().count() + moves, max_segments_);
        growing_tips_ = moves;
        length_before_ = colony_.gyration().length();
        colony_.carry_out(rules);
        architecture_.reset();
        ++step_;
    }
    bool finished() const override { return step_ >= settings_.steps(); }
    double time() const override { return step_; }
    /// A step's work grows roughly as the surface of a ball does.
    double progress() const override {
        return finished() ? 1 : std::pow(time() / static_cast<double>(settings_.steps()), 3);
    }

    std::vector<Observable> observables() override {
        const double length = colony_.gyration().length();
        const auto [a, b, c] = colony_.gyration().principal_axes();
        const Architecture measured = architecture_if_due();
        return {
            {"tips", static_cast<double>(tips())},
            {"growing_tips", static_cast<double>(growing_tips_)},
            {"length", length},
            {"growth_unit", length / static_cast<double>(tips())},
            {"specific_growth_rate",
             length_before_ > 0 ? std::log(length / length_before_) : not_measured},
            {"gyration_a", a},
            {"gyration_b", b},
            {"gyration_c", c},
            {"branching_ratio", measured.branching_ratio},
            {"length_ratio", measured.length_ratio},
            {"box_dimension", measured.box_dimension},
            {"box_dimension_xy", measured.box_dimension_xy},
        };
    }
    Snapshot snapshot() override {
        return colony_.hyphae().picture(settings_, colony_.orders().of_link);
    }

    void save(StateWriter& state) override {
        state.write_value("step", step_);
        state.write_value("growing_tips", growing_tips_);
        state.write_value("length_before", length_before_);
        colony_.save(state);
    }
    void load(StateReader& state) override {
        step_ = state.read_value<std::int32_t>("step");
        growing_tips_ = state.read_value<std::int64_t>("growing_tips");
        length_before_ = state.read_value<double>("length_before");
        colony_.load(state);
    }

private:
    std::int64_t tips() const { return colony_.tip_count(); }

    void require_room(std::string_view things, std::int64_t needed, std::int64_t limit) {
        if (needed > limit) {
            outgrown_ = true;
            throw RunError(fmt::format(
                "step {0} would take the colony to {1} {2}, past max_{2} ({3}); raise that, or "
                "limit branching and growth",
                step_ + 1, needed, things, limit));
        }
    }

    Architecture architecture_if_due() {
        const std::int64_t every = settings_.measure.every;
        if (!architecture_ && (finished() || outgrown_ || (every > 0 && step_ % every == 0))) {
            architecture_ = measure_architecture();
        }
        return architecture_.value_or(Architecture());
    }

    Architecture measure_architecture() const {
        const HortonOrders orders = colony_.orders();
        const double longest_move = std::ranges::max(settings_.stages, {}, &Stage::speed).speed;
        BoxCounter boxes(settings_.measure.smallest_box * longest_move);
        for (const Segment& segment : colony_.hyphae().mine()) {
            boxes.add(segment.from, segment.to);
        }
        const int sizes = settings_.measure.box_sizes;
        return {orders.branching_ratio(), orders.length_ratio(),
                boxes.dimension(sizes, BoxCounter::View::in_space, ranks_),
                boxes.dimension(sizes, BoxCounter::View::along_z, ranks_)};
    }

    Settings settings_;
    std::int64_t max_segments_;
    std::uint64_t seed_;
    Communicator ranks_;
    Colony colony_;
    std::int32_t step_ = 0;
    std::int64_t growing_tips_ = 0;  ///< in the last step
    double length_before_ = 0;       ///< the last step
    bool outgrown_ = false;
    std::optional<Architecture> architecture_;  ///< of this step, once it is known
};

}  // namespace

ModelFactory configure(const Section& input) {
    return [settings = read_settings(input), tips_origin = input.origin("max_tips"),
            segments_origin = input.origin("max_segments")](std::uint64_t seed,
                                                            const Communicator& ranks) {
        const double tip_bytes = bytes_per_tip(settings) * static_cast<double>(settings.max_tips);
        require_memory(tip_bytes, ranks, tips_origin, {.is_certain = false});
        std::int64_t max_segments = 0;
        if (settings.max_segments) {
            max_segments = *settings.max_segments;
            require_memory(
                tip_bytes + bytes_per_segment(settings) * static_cast<double>(max_segments), ranks,
                segments_origin, {.is_certain = false});
        } else {
            const auto fitting = static_cast<std::int64_t>((usable_memory(ranks) - tip_bytes) /
                                                           bytes_per_segment(settings));
            max_segments = ranks.min(std::min(fitting, most_segments));
        }
        return std::make_unique<Mycelium>(settings, max_segments, seed, ranks);
    };
}

}  // namespace morphogen::mycelium
