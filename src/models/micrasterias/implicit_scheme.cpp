// The model as differential equations, which a finer mesh solves better. The chemistry is solved on
// the rest length l, which grows as d(ln l)/dt = (c_g / n_g) X. Live membrane moves to make room:
//
//     dr/dt = M m n + beta (d^2 r / dl^2) exp(2 m),      m = ln(rest length / actual length),
//
// with n the outward normal. The last term is -beta (curvature n + dm/ds t), in a form that is
// linear in r.

#include "models/micrasterias/implicit_scheme.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "mesh/chain.hpp"
#include "models/micrasterias/kinetics.hpp"
#include "models/micrasterias/noise.hpp"
#include "pde/steppers/implicit_diffusion.hpp"
#include "pde/steppers/ros2.hpp"

namespace morphogen::micrasterias {
namespace {

constexpr int species = MembraneKinetics::species;
constexpr int most_halvings = 10;

/// The mesh and its matrices, for one number of nodes.
struct Elements {
    Elements(std::int64_t nodes, const Communicator& ranks) : mesh(chain_mesh(nodes, ranks)) {}

    Mesh mesh;
    Operators operators{mesh};
    Ros2 chemistry{operators, species};
    ImplicitDiffusion shape{operators, 1, 1e-9};
};

/// Where a node is pushed to, and how far its place is then smoothed.
struct Push {
    PlanePoint place;
    double spread = 0;
};

class ImplicitScheme : public Scheme {
public:
    ImplicitScheme(const Settings& settings, std::uint64_t seed, Communicator ranks)
        : settings_(settings), seed_(seed), ranks_(std::move(ranks)) {}

    void advance(Outline& outline, std::int64_t step) override {
        const double longest = std::min(settings_.implicit.step, settings_.longest_push_time());
        const double end = static_cast<double>(step + 1) * settings_.step_time();
        for (double from = static_cast<double>(step) * settings_.step_time(); from < end;) {
            const double until = std::min(end, next_event(from));
            const auto count =
                static_cast<std::int64_t>(std::ceil((until - from) / longest - 1e-6));
            const auto time_after = [&](std::int64_t parts) {
                return std::lerp(from, until, static_cast<double>(parts) / count);
            };
            for (std::int64_t part = 0; part < count; ++part) {
                take_time_step(outline, time_after(part), time_after(part + 1));
            }
            from = until;
        }
    }

    bool has_fallen_back() const override {
        return had_fallen_back_ || (elements_ && (elements_->chemistry.has_fallen_back() ||
                                                  elements_->shape.has_fallen_back()));
    }

private:
    /// No time step spans a change of the rules.
    double next_event(double time) const {
        const double change = settings_.death.next_change(time);
        return time < settings_.growth.from ? std::min(change, settings_.growth.from) : change;
    }

    void take_time_step(Outline& outline, double from, double until, int halvings = 0) {
        const double middle = (from + until) / 2;
        const double threshold = settings_.death.threshold_at(middle);
        for (Node& node : outline) {
            node.dead = node.dead || node.x <= threshold;
        }
        assemble(outline);
        if (!react_and_diffuse(outline, middle, until - from)) {
            require(halvings < most_halvings, from);
            take_time_step(outline, from, middle, halvings + 1);
            take_time_step(outline, middle, until, halvings + 1);
            return;
        }
        add_noise(outline, settings_, seed_,
                  {settings_.iterations_before(from), settings_.iterations_before(until)});
        if (middle > settings_.growth.from) {
            move_live_nodes(outline, middle, until - from);
            stretch(outline, settings_, until - from, [](double by) { return std::exp(by); });
            refine(outline, settings_, DeadIf::both, until);
        }
    }

    void assemble(const Outline& outline) {
        if (!elements_ || elements_->mesh.total_nodes != std::ssize(outline)) {
            had_fallen_back_ = has_fallen_back();
            elements_ = std::make_unique<Elements>(std::ssize(outline), ranks_);
        }
        place_chain(elements_->mesh, column(outline, &Node::rest_length));
        elements_->operators.assemble(elements_->mesh.points);
    }

    std::span<const std::int64_t> own_ids() const { return own_rows(elements_->mesh, 1).ids; }

    /// False, with the outline unchanged, if the step is too long for the reactions.
    bool react_and_diffuse(Outline& outline, double time, double duration) {
        std::vector<double> values;
        std::vector<MembraneKinetics::Patch> patches;
        for (const std::int64_t id : own_ids()) {
            const Node& node = outline[id];
            values.insert(values.end(), {node.x, node.y, node.a});
            patches.push_back({production_at(node, settings_), node.dead});
        }
        const double of_x = settings_.diffusion.of_x_at(time);
        const std::array diffusivities{of_x, of_x * settings_.diffusion.y_over_x, 0.0};
        if (!elements_->chemistry.step(MembraneKinetics(settings_.reactions, std::move(patches)),
                                       diffusivities, duration, values)) {
            return false;
        }
        values = ranks_.gather_to_all(values);
        for (std::size_t at = 0; at < values.size(); ++at) {
            // An overshoot below zero must not pass for death.
            if (values[at] < 0 && !outline[at / species].dead) {
                return false;
            }
        }
        const double* next = values.data();
        for (Node& node : outline) {
            node.x = std::max(next[0], least_x);
            node.y = next[1];
            node.a = next[2];
            next += species;
        }
        return true;
    }

    /// The explicit part of a move, which takes `share` of a step.
    Push push_of(const Outline& outline, std::int64_t id, double share) const {
        const Node& node = outline[id];
        if (node.dead || id == 0 || id + 1 == std::ssize(outline)) {
            return {node.place, 0};
        }
        const Node& left = outline[id - 1];
        const Node& right = outline[id + 1];
        const double excess =
            (left.rest_length + node.rest_length) /
            (distance(left.place, node.place) + distance(node.place, right.place));
        const PlanePoint tangent = (right.place - left.place) / distance(left.place, right.place);
        const PlanePoint outwards(0, share * settings_.implicit.push * std::log(excess));
        return {node.place + tangent * outwards,
                share * settings_.implicit.smoothing * excess * excess};
    }

    /// Finds the v with v - spread Lap v = u, for u one coordinate of the pushed places. `pushes`
    /// are for own nodes and ghosts, and the result for the whole outline.
    std::vector<double> smooth(const std::vector<Push>& pushes, double (*coordinate)(PlanePoint),
                               double time) {
        const int owned_nodes = elements_->mesh.owned_nodes;
        std::vector<double> values(pushes.size());
        std::transform(pushes.begin(), pushes.end(), values.begin(),
                       [&](const Push& push) { return coordinate(push.place); });
        std::vector<double> weights(owned_nodes);
        std::vector<double> right_side(owned_nodes);
        for (int node = 0; node < owned_nodes; ++node) {
            // Infinite without a spread, which holds the node.
            weights[node] = elements_->operators.node_sizes[node] / pushes[node].spread;
            right_side[node] = weights[node] * values[node];
        }
        require(elements_->shape.solve(0, {weights, 1, right_side}, values), time);
        values.resize(owned_nodes);
        return ranks_.gather_to_all(values);
    }

    void move_live_nodes(Outline& outline, double time, double duration) {
        std::vector<Push> pushes;
        for (const std::int64_t id : elements_->mesh.node_ids) {
            pushes.push_back(push_of(outline, id, duration / settings_.step_time()));
        }
        const auto across = smooth(
            pushes, [](PlanePoint place) { return place.real(); }, time);
        const auto up = smooth(
            pushes, [](PlanePoint place) { return place.imag(); }, time);
        for (std::size_t index = 0; index < outline.size(); ++index) {
            outline[index].place = {across[index], up[index]};
        }
    }

    void require(bool is_sound, double time) const {
        if (!is_sound) {
            throw RunError(
                fmt::format("the implicit scheme diverged at time {:.6g}: try a "
                            "shorter implicit.step than {}",
                            time, settings_.implicit.step));
        }
    }

    const Settings& settings_;
    std::uint64_t seed_;
    Communicator ranks_;
    std::unique_ptr<Elements> elements_;
    bool had_fallen_back_ = false;  ///< with earlier elements
};

}  // namespace

std::unique_ptr<Scheme> implicit_scheme(const Settings& settings, std::uint64_t seed,
                                        const Communicator& ranks) {
    return std::make_unique<ImplicitScheme>(settings, seed, ranks);
}

}  // namespace morphogen::micrasterias
