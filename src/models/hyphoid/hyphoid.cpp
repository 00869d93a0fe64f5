// A hyphal tip shaped by a vesicle supply centre, after Bartnicki-Garcia, Hergert and Gierz (1989).
// The centre moves along y at the speed V, and sends area evenly in all directions at the rate
// 2 pi V d. Seen from the centre, the outline tends to the hyphoid y = x cot(x / d).

#include "models/hyphoid/hyphoid.hpp"

#include <fmt/format.h>

#include <numbers>

#include "measure/curve.hpp"
#include "mesh/lines/line_drawing.hpp"
#include "mesh/lines/records.hpp"

namespace morphogen::hyphoid {
namespace {

using std::numbers::pi;

constexpr double most_nodes = 1e6;

struct Settings {
    double speed = 0;
    double distance = 0;
    double radius = 0;
    double longest_edge = 0;
    double end = 0;
    double step = 0;
};

/// A marker on the wall. They run anticlockwise from the apex.
struct Node {
    double x = 0;
    double y = 0;

    PlanePoint place() const { return {x, y}; }

    static void for_each_column(auto visit) {
        visit("x", &Node::x);
        visit("y", &Node::y);
    }
};

class Hyphoid : public Model {
public:
    Hyphoid(const Settings& settings, Communicator ranks)
        : settings_(settings), ranks_(std::move(ranks)) {
        const double count = 4 * std::ceil(pi / 2 * settings.radius / settings.longest_edge);
        for (int node = 0; node < count; ++node) {
            const double angle = 2 * pi * node / count;
            nodes_.push_back(
                {-settings.radius * std::sin(angle), settings.radius * std::cos(angle)});
        }
    }

    void advance() override { advance_towards(INFINITY); }

    void advance_towards(double until) override {
        const double stop = until < settings_.end * (1 - 1e-12) ? until : settings_.end;
        const double on_grid = (std::floor(time_ / settings_.step + 1e-6) + 1) * settings_.step;
        const double next = on_grid >= stop - 1e-6 * settings_.step ? stop : on_grid;
        push_wall(settings_.speed * (time_ + next) / 2, next - time_);
        halve_long_edges();
        time_ = next;
    }
    bool finished() const override { return time_ >= settings_.end; }
    double time() const override { return time_; }
    double progress() const override { return std::pow(time_ / settings_.end, 2); }

    std::vector<Observable> observables() override {
        const double centre = settings_.speed * time_;
        double area = 0;
        double width_at_centre = 0;
        Node before = nodes_.back();
        for (const Node& node : nodes_) {
            area += (before.x * node.y - node.x * before.y) / 2;
            if ((before.y < centre) != (node.y < centre)) {
                width_at_centre += std::abs(
                    std::lerp(before.x, node.x, (centre - before.y) / (node.y - before.y)));
            }
            before = node;
        }
        const PlanePoint extent = extent_of(column<PlanePoint>(nodes_, &Node::place));
        return {{"area", area},
                {"length", extent.imag()},
                {"width", extent.real()},
                {"width_at_centre", width_at_centre},
                {"apex_distance", nodes_.front().y - centre},
                {"nodes", static_cast<double>(nodes_.size())}};
    }

    Snapshot snapshot() override {
        LineDrawing drawing;
        for (std::int64_t index = 0; index < std::ssize(nodes_); ++index) {
            drawing.add_point(nodes_[index].x, nodes_[index].y);
            drawing.add_line(index, (index + 1) % std::ssize(nodes_));
        }
        drawing.add_field("speed", column(nodes_, [&](const Node& node) {
                              return settings_.speed * settings_.distance /
                                     distance(node.place(), {0, settings_.speed * time_});
                          }));
        return drawing.take_snapshot(ranks_);
    }

    void save(StateWriter& state) override {
        state.write_value("time", time_);
        save_records(nodes_, state);
    }
    void load(StateReader& state) override {
        time_ = state.read_value<double>("time");
        nodes_ = load_records<Node>(state);
    }

private:
    /// Each wedge about the centre gains the same area for its angle.
    void push_wall(double centre, double duration) {
        const double gain = 2 * settings_.speed * settings_.distance * duration;
        for (Node& node : nodes_) {
            const double stretch =
                std::sqrt(1 + gain / std::norm(node.place() - PlanePoint(0, centre)));
            node = {stretch * node.x, centre + stretch * (node.y - centre)};
        }
    }

    void halve_long_edges() {
        std::vector<Node> finer;
        finer.reserve(nodes_.size() + 8);
        for (std::size_t index = 0; index < nodes_.size(); ++index) {
            const Node& node = nodes_[index];
            const Node& next = nodes_[(index + 1) % nodes_.size()];
            finer.push_back(node);
            if (distance(node.place(), next.place()) > settings_.longest_edge) {
                finer.push_back({(node.x + next.x) / 2, (node.y + next.y) / 2});
            }
        }
        nodes_ = std::move(finer);
    }

    Settings settings_;
    Communicator ranks_;
    double time_ = 0;
    std::vector<Node> nodes_;
};

void read_time(const Section& time, Settings& settings) {
    time.explain("This table sets how long the tip grows, and in what steps.",
                 "[time]\n"
                 "end = 10");
    const double crossing = std::min(settings.distance, settings.radius) / settings.speed;
    settings.end =
        time.extendable().real("end", 20, between(0, 1e30), "time", "The run stops at this time.");
    settings.step = time.real(
        "step", crossing / 100, above(0), "time",
        "A step is this long. If it is left out, the centre moves a hundredth of `distance`, or of "
        "`start_radius` if that is less.");
    time.require(settings.step <= crossing / 2, "step",
                 fmt::format("must be at most {:g}, or the centre could pass through the wall",
                             crossing / 2));
    time.require(settings.end / settings.step <= 1e8, "end", "gives more than 1e8 steps");
}

}  // namespace

ModelFactory configure(const Section& input) {
    const Range usual = between(1e-12, 1e12);
    Settings settings;
    settings.speed = input.real("speed", 1, usual, "length/time",
                                "The vesicle supply centre moves along y at this speed (V).");
    settings.distance = input.real("distance", 1, usual, "length",
                                   "The centre supplies the area 2π V d in a unit of time, with d "
                                   "this distance. The apex then "
                                   "settles d ahead of it, and the hypha becomes 2π d wide.");
    settings.radius = input.real(
        "start_radius", settings.distance, usual, "length",
        "The cell starts as a circle of this radius about the centre. If it is left out, it is d.");
    settings.longest_edge = input.real(
        "longest_edge", settings.distance / 10, above(0), "length",
        "An edge of the wall is halved when it grows longer. If it is left out, it is d / 10.");
    read_time(input.table("time"), settings);
    input.require(settings.longest_edge <= settings.distance, "longest_edge",
                  "must be at most `distance`, or the tip has no shape");
    const double outline = 2 * settings.speed * settings.end + 2 * pi * settings.radius;
    input.require(
        2 * outline / settings.longest_edge <= most_nodes, "longest_edge",
        fmt::format("the wall would need more than {:g} nodes; lower time.end", most_nodes));
    return [settings](std::uint64_t, const Communicator& ranks) {
        return std::make_unique<Hyphoid>(settings, ranks);
    };
}

}  // namespace morphogen::hyphoid
