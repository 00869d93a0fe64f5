// Each step is one move. The nodes follow parabolas, from their present velocities and from how
// those changed over the last move, which is of second order. Meanwhile the species advance on that
// moving mesh as under any prescribed growth. Then the form is remeshed, and handed to the next
// move.

#include "models/reaction_diffusion/driven/driven_growth.hpp"

#include <fmt/format.h>

#include <set>

#include "measure/surface.hpp"
#include "mesh/moving/moving_form.hpp"
#include "mesh/moving/orientation.hpp"
#include "mesh/moving/remesh.hpp"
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

/// This rank's share of the form, during one move.
struct Piece {
    std::unique_ptr<Chemistry> chemistry;
    const FormColumns* columns;
    std::vector<double> rows;

    const Mesh& mesh() const { return chemistry->problem().mesh(); }
    OwnNodes own_nodes() const { return columns->own_nodes(*chemistry, rows); }
};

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
        form_->save(state);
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
        source_ = &state;
        form_->load(state);
        source_ = &memory_;
        remember(chemistry());
    }

private:
    DrivenModel(Settings settings, const MeshRecipe& geometry, std::uint64_t seed,
                const std::unique_ptr<Chemistry>& first)
        : settings_(std::move(settings)),
          growth_(*settings_.driven_growth),
          seed_(seed),
          is_noisy_(settings_.reactions.equations.has(DerivedField::Kind::noise)),
          theory_(first->theory()),
          initial_size_(first->initial_size()),
          columns_(settings_, geometry),
          next_length_(1e-4 * settings_.stepping.end) {
        pass_on_warnings(*first);
        remember(*first);
        Form start = columns_.first_form(*first);
        require_drivable(start.shape, first->problem().domain());
        turn_outwards(start.shape, origin());
        rules_ = rules_for_present_edges(start.shape);
        rules_.labels = columns_.labels();
        rules_.max_nodes = growth_.max_nodes;
        form_.emplace(
            std::move(start), first->problem().mesh().ranks,
            FormLimits{growth_.max_nodes, "growth.max_nodes", "the growth may be too fast"},
            [this](const Form& whole, Mesh mesh) { return make_piece(whole, std::move(mesh)); });
        try {
            speeds_now();
        } catch (const std::exception& error) {
            const std::string_view cause = error.what();
            throw InputError(cause.starts_with(origin()) ? std::string(cause)
                                                         : fmt::format("{}: {}", origin(), cause));
        }
    }

    Chemistry& chemistry() const { return *form_->piece().chemistry; }
    const std::string& origin() const { return growth_.speed->result(0).origin(); }
    NodeSpeeds speeds_at(double time) const {
        return {growth_, form_->whole().shape, chemistry(), time};
    }
    /// Just after the present, where the speeds may have switched.
    NodeSpeeds speeds_now() const {
        return speeds_at(StepSpan(time(), INFINITY, settings_.stepping.end).earliest);
    }

    void require_drivable(const CellList& shape, const Domain& domain) {
        if (growth_.is_lengthening && shape.dimension != 1) {
            throw InputError(origin() +
                             ": only a line can lengthen; a surface grows by normal_speed");
        }
        if (shape.dimension == 3) {
            throw InputError(origin() +
                             ": only a curve or a surface has a normal, and this is a solid");
        }
        if (!growth_.is_lengthening && !domain.is_curved()) {
            warn(fmt::format(
                "{}: the domain is flat, so it moves along {} and does not spread at its edge",
                origin(), shape.dimension == 1 ? "y" : "z"));
        }
    }

    std::unique_ptr<Piece> make_piece(const Form& whole, Mesh mesh) {
        std::vector<double> rows = local_values(whole, mesh);
        Handover handover{std::move(mesh), {}, {}, {}, theory_, initial_size_, *source_};
        columns_.hand_over(whole, settings_.reactions.equations, handover);
        return std::make_unique<Piece>(Piece{
            continue_chemistry(settings_, std::move(handover), seed_), &columns_, std::move(rows)});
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
                            origin(), time(), form_->whole().noun()));
        }
        return standard_length(length);
    }

    /// Advances the species, and with them the nodes, by most of `length`, or to `until`.
    void move(const NodeSpeeds& speeds, double length, double until) {
        const Piece& piece = form_->start_move(time());
        Move move{time()};
        for (const std::int64_t id : piece.mesh().node_ids) {
            move.velocities.push_back(speeds.velocities[id]);
            move.accelerations.push_back(columns_.acceleration(form_->whole(), id));
        }
        const double start = time();
        chemistry().problem().domain().drive(std::move(move));
        const double stop = std::min(until <= start + length ? until : start + 0.6 * length,
                                     chemistry().next_switch_within(length));
        do {
            chemistry().advance_within(start + length - time(), until);
        } while (!finished() && time() < stop);
        form_->collect();
    }

    bool attempt_move(double until) {
        const Form before = form_->whole();
        const double start = time();
        const NodeSpeeds at_start = speeds_now();
        move(at_start, plan_length(at_start), until);
        const double length = time() - start;
        const NodeSpeeds at_end = speeds_at(time());
        double miss = 0;
        for (int node = 0; node < before.node_count(); ++node) {
            const Point foreseen =
                at_start.velocities[node] + length * columns_.acceleration(before, node);
            miss = std::max(miss, length / 2 * norm(at_end.velocities[node] - foreseen));
        }
        // A move that was undone for what its noise did would bias the statistics.
        const bool is_judged = !is_noisy_ && settings_.stepping.scheme == Scheme::adaptive;
        const double error =
            is_judged ? miss / (settings_.stepping.tolerance * rules_.longest_edge) : 0;
        // A move that a switch cut short, and that went well, says nothing against the plan.
        const double factor = std::clamp(0.8 / std::cbrt(error), 0.2, 2.0);
        next_length_ = std::max(factor * length, factor == 2 ? next_length_ : 0);
        if (error > 1 || has_collapsed(form_->whole().shape, before.shape.points)) {
            next_length_ = std::min(next_length_, length / 2);
            if (!is_judged) {
                throw RunError(fmt::format("{}: by t = {:.6g} the {} has collapsed", origin(),
                                           time(), before.noun()));
            }
            form_->remesh([&](Form& whole) {
                whole = before;
                return true;
            });
            return false;
        }
        pass_on_warnings(chemistry());
        remember(chemistry());
        form_->remesh([&](Form& whole) {
            for (int node = 0; !is_noisy_ && node < whole.node_count(); ++node) {
                columns_.set_acceleration(
                    whole, node, (at_end.velocities[node] - at_start.velocities[node]) / length);
            }
            if (remesh(whole, rules_) && whole.shape.dimension == 1) {
                number_along(whole);
            }
            return true;  // the next move starts from these points
        });
        return true;
    }

    /// Otherwise it would come out on the other side, inside out.
    void require_some_size() const {
        const std::vector<Point>& points = form_->whole().shape.points;
        const auto is_near = [&](const Point& point) {
            return norm(point - points.front()) < rules_.shortest_edge;
        };
        if (!growth_.is_lengthening && std::ranges::all_of(points, is_near)) {
            throw RunError(fmt::format("{}: at t = {:.6g} the {} shrinks to a point", origin(),
                                       time(), form_->whole().noun()));
        }
    }

    void look_for_crossings() {
        const Form& whole = form_->whole();
        if (!has_crossed_ && !growth_.is_lengthening &&
            has_run_into_itself(whole.shape, chemistry().problem().mesh().ranks)) {
            has_crossed_ = true;
            warn(fmt::format(
                "by t = {:.6g} the {} has run into itself; its parts pass through each other",
                time(), whole.noun()));
        }
    }

    Settings settings_;
    DrivenGrowth growth_;
    std::uint64_t seed_;
    bool is_noisy_;
    LinearTheory theory_;
    double initial_size_;
    FormColumns columns_;
    RemeshRules rules_;
    MemoryState memory_;  ///< of the chemistry, at the start of the move
    StateReader* source_ = &memory_;
    std::optional<MovingForm<Piece>> form_;
    double next_length_;
    std::int64_t moves_ = 0;
    bool has_crossed_ = false;
    std::set<std::string> told_;
};

}  // namespace

std::unique_ptr<Model> make_driven_growth(const Settings& settings, const MeshRecipe& geometry,
                                          std::uint64_t seed, const Communicator& ranks) {
    return std::make_unique<DrivenModel>(settings, geometry, seed, ranks);
}

}  // namespace morphogen::reaction_diffusion
