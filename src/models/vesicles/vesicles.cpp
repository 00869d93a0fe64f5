// Growth and branching by vesicles, after Prosser and Trinci (1979). All hyphae make vesicles,
// which flow to the tips and extend them. A tip forks if more arrive than it can use. Septa cut off
// the older parts, where the vesicles then gather until a side branch starts.

#include "models/vesicles/vesicles.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/random.hpp"
#include "mesh/lines/line_drawing.hpp"
#include "mesh/lines/records.hpp"
#include "models/vesicles/settings.hpp"

namespace morphogen::vesicles {
namespace {

constexpr Purpose turns("vesicles turns");
constexpr double bytes_per_segment = 300;
constexpr std::int64_t no_parent = -1;

struct Segment {
    std::int64_t parent = no_parent;  ///< which always comes before it
    double length = 0;
    double vesicles = 0;
    std::uint8_t is_tip = 1;
    std::uint8_t starts_at_septum = 0;
    std::int32_t open_children = 0;  ///< those that no septum shuts off
    std::int64_t full_behind = 0;    ///< of a tip: since its hypha began, or its last septum
    double born = 0;
    double start_x = 0;
    double start_y = 0;
    double angle = 0;

    double end_x() const { return start_x + length * std::cos(angle); }
    double end_y() const { return start_y + length * std::sin(angle); }

    static void for_each_column(auto visit) {
        visit("parent", &Segment::parent);
        visit("length", &Segment::length);
        visit("vesicles", &Segment::vesicles);
        visit("is_tip", &Segment::is_tip);
        visit("starts_at_septum", &Segment::starts_at_septum);
        visit("open_children", &Segment::open_children);
        visit("full_behind", &Segment::full_behind);
        visit("born", &Segment::born);
        visit("start_x", &Segment::start_x);
        visit("start_y", &Segment::start_y);
        visit("angle", &Segment::angle);
    }
};

class Vesicles : public Model {
public:
    Vesicles(const Settings& settings, std::uint64_t seed, Communicator ranks)
        : settings_(settings),
          seed_(seed),
          ranks_(std::move(ranks)),
          segments_{{.length = settings.segment_length}} {}

    void advance() override {
        if (std::ssize(segments_) > settings_.max_segments) {
            throw RunError(
                fmt::format("at {:.4g} hours the mycelium has outgrown max_segments ({})", time(),
                            settings_.max_segments));
        }
        ++step_;
        make_and_pass_on_vesicles();
        const std::int64_t count = std::ssize(segments_);
        for (std::int64_t index = 0; index < count; ++index) {
            if (segments_[index].is_tip != 0) {
                extend(index);
            }
        }
        for (std::int64_t index = 0; index < count; ++index) {
            const Segment& segment = segments_[index];
            if (segment.is_tip == 0 && segment.open_children == 0 &&
                segment.vesicles >= settings_.lateral_vesicles) {
                branch_sideways(index);
            }
        }
    }
    bool finished() const override { return time() >= settings_.end * (1 - 1e-12); }
    double time() const override {
        return static_cast<double>(step_) / static_cast<double>(settings_.steps_per_hour);
    }
    double progress() const override {
        return std::exp(settings_.production * std::min(time() - settings_.end, 0.0));
    }

    std::vector<Observable> observables() override {
        double length = 0;
        double tips = 0;
        double vesicles = 0;
        double septa = 0;
        for (const Segment& segment : segments_) {
            length += segment.length;
            tips += segment.is_tip;
            vesicles += segment.vesicles;
            septa += segment.starts_at_septum;
        }
        return {{"length", length},
                {"tips", tips},
                {"growth_unit", length / tips},
                {"vesicles", vesicles},
                {"septa", septa},
                {"apical_branches", tips - 1 - static_cast<double>(side_branches_)},
                {"lateral_branches", static_cast<double>(side_branches_)}};
    }

    /// The first point is the spore, and each further one the far end of a segment.
    Snapshot snapshot() override {
        LineDrawing drawing;
        drawing.add_point(0, 0);
        std::vector<double> septum(segments_.size() + 1);
        for (std::int64_t index = 0; index < std::ssize(segments_); ++index) {
            const Segment& segment = segments_[index];
            drawing.add_point(segment.end_x(), segment.end_y());
            drawing.add_line(segment.parent + 1, index + 1);
            septum[segment.parent + 1] += segment.starts_at_septum;
        }
        const auto add_field = [&](const char* name, auto member) {
            std::vector<double> values{0};
            for (const Segment& segment : segments_) {
                values.push_back(segment.*member);
            }
            drawing.add_field(name, std::move(values));
        };
        add_field("birth_time", &Segment::born);
        add_field("vesicles", &Segment::vesicles);
        add_field("tip", &Segment::is_tip);
        drawing.add_field("septum", std::move(septum));
        return drawing.take_snapshot(ranks_);
    }

    void save(StateWriter& state) override {
        state.write_value("step", step_);
        state.write_value("side_branches", side_branches_);
        save_records(segments_, state);
    }
    void load(StateReader& state) override {
        step_ = state.read_value<std::int64_t>("step");
        side_branches_ = state.read_value<std::int64_t>("side_branches");
        segments_ = load_records<Segment>(state);
    }

private:
    void make_and_pass_on_vesicles() {
        const double made = settings_.production * settings_.step();
        const double share = settings_.flow_speed * settings_.step() / settings_.segment_length;
        for_each_child_.resize(segments_.size());
        for (std::size_t index = 0; index < segments_.size(); ++index) {
            Segment& segment = segments_[index];
            segment.vesicles += made * segment.length;
            if (segment.open_children > 0) {
                const double passed = share * segment.vesicles;
                segment.vesicles -= passed;
                for_each_child_[index] = passed / segment.open_children;
            }
            if (segment.parent != no_parent && segment.starts_at_septum == 0) {
                segment.vesicles += for_each_child_[segment.parent];
            }
        }
    }

    void extend(std::int64_t index) {
        Segment& tip = segments_[index];
        const double speed =
            settings_.top_speed * tip.vesicles / (settings_.half_speed_vesicles + tip.vesicles);
        const double built = std::min(tip.vesicles, speed * settings_.step());
        tip.vesicles -= built;
        tip.length += built;
        if (tip.length >= settings_.segment_length) {
            start_next_segment(index);
        }
    }

    void start_next_segment(std::int64_t index) {
        Segment& full = segments_[index];
        const double length = full.length - settings_.segment_length;
        full.length = settings_.segment_length;
        const double vesicles = std::exchange(full.vesicles, 0);
        const std::int64_t full_behind = full.full_behind + 1;
        full.is_tip = 0;
        const Angles& angles = settings_.angles;
        Random random(seed_, turns, segments_.size());
        if (vesicles >= settings_.apical_vesicles) {
            for (const double side : {-1, 1}) {
                add_tip(index, length / 2, vesicles / 2,
                        side * angles.apical + angles.branch_sd * random.normal());
            }
            return;
        }
        add_tip(index, length, vesicles, angles.wander * random.normal());
        segments_.back().full_behind = full_behind;
        if (settings_.compartment && full_behind == 2 * *settings_.compartment) {
            form_septum_behind(segments_.back());
        }
    }

    void form_septum_behind(Segment& tip) {
        tip.full_behind = *settings_.compartment;
        Segment* first = &tip;
        for (std::int64_t count = 0; count < tip.full_behind; ++count) {
            first = &segments_[first->parent];
        }
        first->starts_at_septum = 1;
        --segments_[first->parent].open_children;
    }

    void branch_sideways(std::int64_t index) {
        Random random(seed_, turns, segments_.size());
        const double side = random.chance(0.5) ? 1 : -1;
        add_tip(index, 0, std::exchange(segments_[index].vesicles, 0),
                side * settings_.angles.lateral + settings_.angles.branch_sd * random.normal());
        ++side_branches_;
    }

    void add_tip(std::int64_t parent, double length, double vesicles, double turn) {
        Segment& behind = segments_[parent];
        ++behind.open_children;
        segments_.push_back({.parent = parent,
                             .length = length,
                             .vesicles = vesicles,
                             .born = time(),
                             .start_x = behind.end_x(),
                             .start_y = behind.end_y(),
                             .angle = behind.angle + turn});
    }

    Settings settings_;
    std::uint64_t seed_;
    Communicator ranks_;
    std::int64_t step_ = 0;
    std::int64_t side_branches_ = 0;
    std::vector<Segment> segments_;
    std::vector<double> for_each_child_;  ///< the vesicles that each segment passes on in this step
};

}  // namespace

ModelFactory configure(const Section& input) {
    return [settings = read_settings(input), origin = input.origin("max_segments")](
               std::uint64_t seed, const Communicator& ranks) {
        require_memory(
            bytes_per_segment * static_cast<double>(settings.max_segments) * ranks.size(), ranks,
            origin, {.is_certain = false});
        return std::make_unique<Vesicles>(settings, seed, ranks);
    };
}

}  // namespace morphogen::vesicles
