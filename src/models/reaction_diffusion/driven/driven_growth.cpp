// Each step is one move. The nodes follow parabolas, from their present velocities and from how
// those changed over the last move, which is of second order. Meanwhile the species advance on that
// moving mesh as under any prescribed growth. Then the form is remeshed, and handed to the next
// move.

#include "models/reaction_diffusion/driven/driven_growth.hpp"

#include <fmt/format.h>

#include <set>

#include "measure/surface.hpp"
#include "mesh/divided/balancer.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/moving/form_limits.hpp"
#include "mesh/moving/orientation.hpp"
#include "mesh/moving/remesh.hpp"
#include "mesh/regions.hpp"
#include "models/reaction_diffusion/driven/form_columns.hpp"
#include "models/reaction_diffusion/driven/memory_state.hpp"
#include "models/reaction_diffusion/driven/node_speeds.hpp"
#include "pde/steppers/step_span.hpp"
#include "pde/steppers/stepper.hpp"

namespace morphogen::reaction_diffusion {
namespace {

/// Of an edge's length, in one move. Under noise the moves are of first order, and so are shorter.
constexpr double most_strain = 0.05;
constexpr double most_strain_under_noise = 0.002;
constexpr int moves_between_looks_for_crossings = 20;

class DrivenModel : public Model {
public:
    DrivenModel(const Settings& settings, const MeshRecipe& geometry, std::uint64_t seed,
                const Communicator& ranks)
        : DrivenModel(settings, geometry, seed, start_chemistry(settings, geometry, seed, ranks)) {}

    void advance() override { advance_towards(INFINITY); }

    void advance_towards(double until) override {
        try {
            while (!attempt_move(until)) {
            }
        } catch (const InputError& error) {
            throw RunError(error.what());  // the input was sound until remeshing lost a place
        }
        require_some_size();
        if (++moves_ % moves_between_looks_for_crossings == 0 || finished()) {
            look_for_crossings();
        }
    }

    bool finished() const override { return chemistry().finished(); }
    double time() const override { return chemistry().time(); }
    double progress() const override { return time() / settings_.stepping.end; }
    std::vector<Observable> observables() override { return chemistry().observables(); }
    Snapshot snapshot() override { return chemistry().snapshot(); }

    void save(StateWriter& state) override {
        save_form(form_, state);
        chemistry().save_memory(state);
        state.write_value("next_move", next_length_);
        state.write_value("moves", moves_);
        state.write_value("initial_size", initial_size_);
    }

    void load(StateReader& state) override {
        next_length_ = state.read_value<double>("next_move");
        moves_ = state.read_value<std::int64_t>("moves");
        if (std::abs(state.read_value<double>("initial_size") / initial_size_ - 1) > 1e-9) {
            throw InputError(settings_.mesh.size_origin +
                             ": cannot resume: it is not the mesh that the run began with");
        }
        form_ = load_form(state, form_.dimension(), form_.held.width, form_.ranks);
        hand_over(state);
        remember(chemistry());
    }

private:
    DrivenModel(Settings settings, const MeshRecipe& geometry, std::uint64_t seed,
                std::unique_ptr<Chemistry> first)
        : settings_(std::move(settings)),
          growth_(*settings_.driven_growth),
          seed_(seed),
          is_noisy_(settings_.reactions.equations.has(DerivedField::Kind::noise)),
          theory_(first->theory()),
          initial_size_(first->initial_size()),
          columns_(settings_, geometry),
          limits_{growth_.max_nodes, "growth.max_nodes", "the growth may be too fast"},
          chemistry_(std::move(first)),
          form_(first_form()),
          balancer_(form_.ranks),
          next_length_(1e-4 * settings_.stepping.end) {
        remember(chemistry());
        rules_ = rules_for_present_edges(form_);
        rules_.labels = columns_.labels();
        rules_.max_nodes = growth_.max_nodes;
        hand_over(memory_);
        try {
            speeds_now();
        } catch (const std::exception& error) {
            const std::string_view cause = error.what();
            throw InputError(cause.starts_with(origin()) ? std::string(cause)
                                                         : fmt::format("{}: {}", origin(), cause));
        }
    }

    Chemistry& chemistry() const { return *chemistry_; }
    const std::string& origin() const { return growth_.speed->result(0).origin(); }
    NodeSpeeds speeds_at(double time) const { return {growth_, form_, chemistry(), time}; }
    /// Just after the present, where the speeds may have switched.
    NodeSpeeds speeds_now() const {
        return speeds_at(StepSpan(time(), INFINITY, settings_.stepping.end).earliest);
    }

    DividedForm first_form() {
        pass_on_warnings(chemistry());
        require_drivable(chemistry().problem().domain());
        DividedForm form = columns_.first_form(chemistry());
        turn_outwards(form, origin());
        return form;
    }

    void require_drivable(const Domain& domain) {
        const Mesh& mesh = domain.mesh();
        if (mesh.period != Point{}) {
            throw InputError(origin() + ": a periodic mesh cannot change its shape");
        }
        if (growth_.is_lengthening && mesh.dimension != 1) {
            throw InputError(origin() +
                             ": only a line can lengthen; a surface grows by normal_speed");
        }
        if (mesh.dimension == 3) {
            throw InputError(origin() +
                             ": only a curve or a surface has a normal, and this is a solid");
        }
        if (!growth_.is_lengthening && !domain.is_curved()) {
            warn(fmt::format(
                "{}: the domain is flat, so it moves along {} and does not spread at its edge",
                origin(), mesh.dimension == 1 ? "y" : "z"));
        }
    }

    /// Gives the species a mesh at the form's present points.
    void hand_over(StateReader& memory) {
        chemistry_.reset();  // first, so that two never take up memory together
        balancer_.balance(form_);
        Handover handover{mesh_of(form_), {}, {}, {}, theory_, initial_size_, memory};
        columns_.hand_over(form_, settings_.reactions.equations, handover);
        chemistry_ = continue_chemistry(settings_, std::move(handover), seed_);
    }

    void remember(Chemistry& chemistry) {
        chemistry.save_memory(memory_);
        memory_.forget(implicit_state_name);
    }

    void pass_on_warnings(Chemistry& chemistry) {
        for (std::string& warning : chemistry.take_warnings()) {
            if (told_.insert(warning).second) {
                warn(std::move(warning));
            }
        }
    }

    double plan_length(const NodeSpeeds& speeds) const {
        const Stepping& stepping = settings_.stepping;
        const double length =
            std::min({next_length_, stepping.max_step.value_or(stepping.end / 100),
                      (is_noisy_ ? most_strain_under_noise : most_strain) / speeds.strain_rate,
                      0.8 / speeds.smoothing_rate});
        if (!(length > 1e-11 * stepping.end)) {
            throw RunError(
                fmt::format("{}: stopped at t = {:.6g}: the {} changes too fast to follow, as when "
                            "it shrinks to a point, "
                            "pinches off or forms a sharp crease",
                            origin(), time(), form_.noun()));
        }
        return standard_length(length);
    }

    /// Advances the species, and with them the nodes, by most of `length`, or to `until`.
    void move(const NodeSpeeds& speeds, double length, double until) {
        // Checked only now, so that the state that passed the limit could still be written.
        limits_.require_few_enough(form_.total_nodes, form_.noun(), time());
        Move move{time()};
        for (const int node : nodes_in_mesh_order(form_)) {
            move.velocities.push_back(speeds.velocities[node]);
            move.accelerations.push_back(columns_.acceleration(form_.held, node));
        }
        const double start = time();
        chemistry().problem().domain().drive(std::move(move));
        const double stop = std::min(until <= start + length ? until : start + 0.6 * length,
                                     chemistry().next_switch_within(length));
        do {
            chemistry().advance_within(start + length - time(), until);
        } while (!finished() && time() < stop);
        const OwnNodes moved = columns_.own_nodes(chemistry(), own_values(form_));
        limits_.require_finite(take_nodes(moved, form_), form_.noun());
    }

    /// How far the nodes have strayed from their parabolas, at most.
    double largest_miss(const NodeSpeeds& at_start, const NodeSpeeds& at_end, double length) const {
        double miss = 0;
        for (int node = 0; node < form_.node_count(); ++node) {
            const Point foreseen =
                at_start.velocities[node] + length * columns_.acceleration(form_.held, node);
            miss = std::max(miss, length / 2 * norm(at_end.velocities[node] - foreseen));
        }
        return form_.ranks.max(miss);
    }

    bool attempt_move(double until) {
        Form before = form_.held;
        const double start = time();
        const NodeSpeeds at_start = speeds_now();
        move(at_start, plan_length(at_start), until);
        const double length = time() - start;
        const NodeSpeeds at_end = speeds_at(time());
        const double miss = largest_miss(at_start, at_end, length);
        // A move that was undone for what its noise did would bias the statistics.
        const bool is_judged = !is_noisy_ && settings_.stepping.scheme == Scheme::adaptive;
        const double error =
            is_judged ? miss / (settings_.stepping.tolerance * rules_.longest_edge) : 0;
        // A move that a switch cut short, and that went well, says nothing against the plan.
        const double factor = std::clamp(0.8 / std::cbrt(error), 0.2, 2.0);
        next_length_ = std::max(factor * length, factor == 2 ? next_length_ : 0);
        if (error > 1 || form_.ranks.any(has_collapsed(form_.held.shape, before.shape.points))) {
            next_length_ = std::min(next_length_, length / 2);
            if (!is_judged) {
                throw RunError(fmt::format("{}: by t = {:.6g} the {} has collapsed", origin(),
                                           time(), form_.noun()));
            }
            form_.held = std::move(before);
            hand_over(memory_);
            return false;
        }
        pass_on_warnings(chemistry());
        remember(chemistry());
        for (int node = 0; !is_noisy_ && node < form_.node_count(); ++node) {
            columns_.set_acceleration(
                form_.held, node, (at_end.velocities[node] - at_start.velocities[node]) / length);
        }
        remesh(form_, rules_);
        hand_over(memory_);
        return true;
    }

    /// Otherwise it would come out on the other side, inside out.
    void require_some_size() const {
        const auto [low, high] = box_of_all_ranks(form_.held.shape.points, form_.ranks);
        const Point sides = high - low;
        if (!growth_.is_lengthening &&
            std::max({sides.x, sides.y, sides.z}) < rules_.shortest_edge) {
            throw RunError(fmt::format("{}: at t = {:.6g} the {} shrinks to a point", origin(),
                                       time(), form_.noun()));
        }
    }

    void look_for_crossings() {
        if (!has_crossed_ && !growth_.is_lengthening && crosses_itself(form_)) {
            has_crossed_ = true;
            warn(fmt::format(
                "by t = {:.6g} the {} has run into itself; its parts pass through each other",
                time(), form_.noun()));
        }
    }

    Settings settings_;
    DrivenGrowth growth_;
    std::uint64_t seed_;
    bool is_noisy_;
    LinearTheory theory_;
    double initial_size_;
    FormColumns columns_;
    FormLimits limits_;
    std::set<std::string> told_;
    std::unique_ptr<Chemistry> chemistry_;
    DividedForm form_;
    Balancer balancer_;
    RemeshRules rules_;
    MemoryState memory_;  ///< of the chemistry, at the start of the move
    double next_length_;
    std::int64_t moves_ = 0;
    bool has_crossed_ = false;
};

}  // namespace

std::unique_ptr<Model> make_driven_growth(const Settings& settings, const MeshRecipe& geometry,
                                          std::uint64_t seed, const Communicator& ranks) {
    return std::make_unique<DrivenModel>(settings, geometry, seed, ranks);
}

}  // namespace morphogen::reaction_diffusion
