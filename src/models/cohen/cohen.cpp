// Branching in a plane, after Cohen (1967). Each tip steers towards the least density around it,
// and stops where even that is high. A node behind the tips branches by chance, the more readily
// the less dense its surroundings are. All decisions of a step see the pattern as the step began.

#include "models/cohen/cohen.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "measure/gyration.hpp"
#include "mesh/lines/line_drawing.hpp"
#include "mesh/lines/records.hpp"
#include "models/cohen/surroundings.hpp"

namespace morphogen::cohen {
namespace {

constexpr Purpose choices("cohen choices");
constexpr double bytes_per_node = 1200;

struct Branching {
    double probability = 0;
    double below_density = 0;
    std::int64_t least_age = 0;
    double persistence = 0;
};

struct Settings {
    std::int64_t steps = 0;
    double persistence = 0;
    double upward = 0;
    double grow_below_density = 0;
    Branching branching;
    std::int64_t max_nodes = 0;
};

enum Role : std::int32_t { live_tip, stopped_tip, may_branch, spent };

struct Node {
    double x = 0;
    double y = 0;
    double heading_x = 0;
    double heading_y = 1;
    std::int64_t parent = 0;  ///< the first node is its own
    std::int64_t born = 0;
    std::int32_t role = live_tip;

    PlanePoint place() const { return {x, y}; }
    PlanePoint heading() const { return {heading_x, heading_y}; }

    static void for_each_column(auto visit) {
        visit("x", &Node::x);
        visit("y", &Node::y);
        visit("heading_x", &Node::heading_x);
        visit("heading_y", &Node::heading_y);
        visit("parent", &Node::parent);
        visit("born", &Node::born);
        visit("role", &Node::role);
    }
};

class Cohen : public Model {
public:
    Cohen(const Settings& settings, std::uint64_t seed, Communicator ranks)
        : settings_(settings), seed_(seed), ranks_(std::move(ranks)), nodes_(1) {}

    void advance() override {
        const std::vector<PlanePoint> places = column<PlanePoint>(nodes_, &Node::place);
        std::vector<Node> next = nodes_;  // a step that fails leaves the last good one
        for (std::int64_t index = 0; index < std::ssize(nodes_); ++index) {
            act(index, places, next);
        }
        if (std::ssize(next) > settings_.max_nodes) {
            throw RunError(fmt::format("in step {} the pattern outgrows max_nodes ({})", step_ + 1,
                                       settings_.max_nodes));
        }
        nodes_ = std::move(next);
        ++step_;
    }
    bool finished() const override { return step_ >= settings_.steps; }
    double time() const override { return static_cast<double>(step_); }
    double progress() const override { return time() / static_cast<double>(settings_.steps); }

    std::vector<Observable> observables() override {
        Gyration wire;
        double heights = 0;
        for (const Node& node : std::span(nodes_).subspan(1)) {
            wire.add({nodes_[node.parent].x, nodes_[node.parent].y, 0},
                     {node.heading_x, node.heading_y, 0}, 1);
            heights += node.y;
        }
        const auto count = [&](Role role) {
            return static_cast<double>(std::ranges::count(nodes_, role, &Node::role));
        };
        const auto axes = wire.principal_axes();
        return {{"length", wire.length()},
                {"tips", count(live_tip) + count(stopped_tip)},
                {"live_tips", count(live_tip)},
                {"roundness", wire.length() > 0 ? axes[1] / axes[0] : NAN},
                {"mean_y", heights / static_cast<double>(nodes_.size())}};
    }

    Snapshot snapshot() override {
        LineDrawing drawing;
        for (std::int64_t index = 0; index < std::ssize(nodes_); ++index) {
            drawing.add_point(nodes_[index].x, nodes_[index].y);
            if (index > 0) {
                drawing.add_line(nodes_[index].parent, index);
            }
        }
        drawing.add_field("birth_step", column(nodes_, &Node::born));
        drawing.add_field("live_tip",
                          column(nodes_, [](const Node& node) { return node.role == live_tip; }));
        return drawing.take_snapshot(ranks_);
    }

    void save(StateWriter& state) override {
        state.write_value("step", step_);
        save_records(nodes_, state);
    }
    void load(StateReader& state) override {
        step_ = state.read_value<std::int64_t>("step");
        nodes_ = load_records<Node>(state);
    }

private:
    void act(std::int64_t index, std::span<const PlanePoint> places, std::vector<Node>& next) {
        const Node& node = nodes_[index];
        const Branching& branching = settings_.branching;
        Random random(seed_, choices, index, step_);
        if (node.role == live_tip) {
            const Surroundings& around = look_around(index, places);
            const bool grows = around.least_density() < settings_.grow_below_density;
            next[index].role = grows ? may_branch : stopped_tip;
            if (grows) {
                next.push_back(new_tip(index, around, settings_.persistence, random));
            }
        } else if (node.role == may_branch && step_ + 1 - node.born >= branching.least_age &&
                   random.chance(branching.probability)) {
            const Surroundings& around = look_around(index, places);
            const double room = 1 - around.least_density() / branching.below_density;
            if (room <= 0) {
                next[index].role = spent;  // since the density never falls
            } else if (random.chance(room)) {
                next[index].role = spent;
                next.push_back(new_tip(index, around, branching.persistence, random));
            }
        }
    }

    const Surroundings& look_around(std::int64_t index, std::span<const PlanePoint> places) {
        while (std::ssize(surroundings_) <= index) {
            const Node& node = nodes_[surroundings_.size()];
            surroundings_.emplace_back(node.place(), node.heading());
        }
        surroundings_[index].look_at(places);
        return surroundings_[index];
    }

    Node new_tip(std::int64_t parent, const Surroundings& around, double persistence,
                 Random& random) const {
        const Node& node = nodes_[parent];
        const PlanePoint best = around.best_direction(settings_.upward, random);
        const PlanePoint blend = persistence * node.heading() + (1 - persistence) * best;
        const PlanePoint heading = std::abs(blend) > 1e-9 ? blend / std::abs(blend) : best;
        return {node.x + heading.real(),
                node.y + heading.imag(),
                heading.real(),
                heading.imag(),
                parent,
                step_ + 1};
    }

    Settings settings_;
    std::uint64_t seed_;
    Communicator ranks_;
    std::int64_t step_ = 0;
    std::vector<Node> nodes_;
    std::vector<Surroundings> surroundings_;  ///< of each node; they follow from the nodes
};

Branching read_branching(const Section& table) {
    table.explain(
        "This table sets when a node behind the tips starts a branch, which it does once at most.",
        "[branching]\n"
        "probability = 0.2");
    return {
        .probability =
            table.real("probability", 0.1, between(0, 1), "1/step",
                       "A node with nothing around it would branch with this probability."),
        .below_density = table.real("below_density", 6, above(0), "",
                                    "The probability falls in proportion to the least density "
                                    "around the node, and is 0 at this one."),
        .least_age = table.integer("least_age", 3, at_least(0), "steps",
                                   "A node does not branch before it is this old."),
        .persistence = table.real("persistence", 0.5, between(0, 1), "",
                                  "A new branch takes this share of its direction from its node."),
    };
}

}  // namespace

ModelFactory configure(const Section& input) {
    const Settings settings{
        .steps = input.extendable().integer("steps", 60, between(0, 1e9), "steps",
                                            "The pattern grows for this many steps."),
        .persistence = input.real("persistence", 0.7, between(0, 1), "",
                                  "A tip keeps this share of its heading, and takes the rest from "
                                  "the direction of least density. With 1, it grows straight."),
        .upward = input.real("upward", 0, between(-1e6, 1e6), "",
                             "The direction straight up, along y, counts as this much less dense."),
        .grow_below_density =
            input.real("grow_below_density", 8, above(0), "",
                       "A tip stops for good once the least density around it reaches this."),
        .branching = read_branching(input.table("branching")),
        .max_nodes = input.extendable().integer("max_nodes", 100'000, between(1, 1e8), "nodes",
                                                "The run fails if the pattern outgrows this. Its "
                                                "time goes with the square of the nodes."),
    };
    return [settings, origin = input.origin("max_nodes")](std::uint64_t seed,
                                                          const Communicator& ranks) {
        require_memory(bytes_per_node * static_cast<double>(settings.max_nodes) * ranks.size(),
                       ranks, origin, {.is_certain = false});
        return std::make_unique<Cohen>(settings, seed, ranks);
    };
}

}  // namespace morphogen::cohen
