#include "models/micrasterias/surface/surface_model.hpp"

#include <cmath>
#include <optional>

#include "fem/fields.hpp"
#include "measure/peaks.hpp"
#include "measure/surface.hpp"
#include "mesh/divided/balancer.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/moving/form_limits.hpp"
#include "models/micrasterias/surface/piece.hpp"
#include "petsc/log_event.hpp"
#include "solvers/solver_choice.hpp"

namespace morphogen::micrasterias::surface {
namespace {

class GrowingSurface : public Model {
public:
    GrowingSurface(Settings settings, const Communicator& ranks)
        : settings_(std::move(settings)),
          ranks_(ranks),
          limits_{settings_.max_nodes, "mesh.max_nodes", "try a lower growth.rate"},
          balancer_(ranks),
          membrane_(starting_membrane(settings_, ranks)) {
        balance_and_make_piece();
    }

    /// The membrane changes only at the very end, so a failure leaves the state of the step before.
    void advance() override {
        // Checked only now, so that the state that passed the limit could still be written.
        limits_.require_few_enough(membrane_.total_nodes, "surface", time());
        const std::int64_t last = std::min(moves_ + settings_.moves_per_step, total_moves());
        double wanted = 0;
        for (std::int64_t move = moves_; move < last; ++move) {
            wanted += react_and_move(*piece_, static_cast<double>(move) * settings_.move_time());
        }
        if (piece_->has_fallen_back() && !std::exchange(has_warned_of_fallback_, true)) {
            warn(fallback_warning(time()));
        }
        const LogEvent profiled("SurfaceRemeshing");
        limits_.require_finite(take_nodes(piece_->own_nodes(), membrane_), "surface");
        moves_ = last;
        area_wanted_ += wanted;
        piece_.reset();  // its memory then serves the remeshing
        remesh_membrane(membrane_, settings_, time());
        balance_and_make_piece();
    }

    bool finished() const override { return moves_ >= total_moves(); }
    double time() const override { return static_cast<double>(moves_) * settings_.move_time(); }
    double progress() const override { return time() / settings_.end; }

    std::vector<Observable> observables() override {
        const SurfaceMeasures measures = measure_surface(membrane_);
        const Sparsity& graph = piece_->operators().sparsity;
        const int tips =
            count_peaks({field(&Node::x), mesh().rows, graph.row_starts, graph.columns},
                        settings_.tip_prominence, ranks_);
        return {{"tips", static_cast<double>(tips)},
                {"area", measures.area},
                {"area_wanted", area_wanted_},
                {"volume", measures.volume},
                {"height", measures.extent[2]},
                {"width", measures.extent[0]},
                {"thickness", measures.extent[1]},
                {"least_angle", measures.least_angle},
                {"crosses_itself", crosses_itself(membrane_) ? 1.0 : 0.0},
                {"nodes", static_cast<double>(membrane_.total_nodes)}};
    }

    Snapshot snapshot() override {
        std::vector<double> coordinates;
        for (const int node : mesh_order_) {
            const auto [x, y, z] = membrane_.held.shape.points[node];
            coordinates.insert(coordinates.end(), {x, y, z});
        }
        return {mesh_piece(mesh(), Array::own(std::move(coordinates))),
                {{"X", Array::own(field(&Node::x))},
                 {"Y", Array::own(field(&Node::y))},
                 {"A", Array::own(field(&Node::a))},
                 {"dead", Array::own(field(&Node::dead))},
                 {"speed", Array::own(field(&Node::speed))}}};
    }

    void save(StateWriter& state) override {
        state.write_value("moves", moves_);
        state.write_value("area_wanted", area_wanted_);
        save_form(membrane_, state);
    }

    void load(StateReader& state) override {
        moves_ = state.read_value<std::int64_t>("moves");
        area_wanted_ = state.read_value<double>("area_wanted");
        piece_.reset();
        membrane_ = load_form(state, 2, node_width, ranks_);
        balance_and_make_piece();
    }

private:
    const Mesh& mesh() const { return piece_->mesh(); }

    void balance_and_make_piece() {
        balancer_.balance(membrane_);
        mesh_order_ = nodes_in_mesh_order(membrane_);
        piece_.emplace(membrane_, settings_);
    }

    std::int64_t total_moves() const {
        return static_cast<std::int64_t>(std::ceil(settings_.end / settings_.move_time() - 1e-6));
    }

    /// Returns the area that the growth law asked for.
    double react_and_move(Piece& piece, double time) const {
        const double length = settings_.reaction_step;
        for (std::int64_t step = 0; step < settings_.reactions_per_move; ++step) {
            piece.react(time + static_cast<double>(step) * length, length);
        }
        const bool grows = time + 1e-6 * length >= settings_.growth.from;
        return grows ? piece.grow(time, settings_.move_time()) : 0;
    }

    /// At this rank's nodes and ghosts.
    std::vector<double> field(double Node::*quantity) const {
        std::vector<double> values(mesh_order_.size());
        std::ranges::transform(mesh_order_, values.begin(), [&](int node) {
            return node_in(membrane_.held.row(node)).*quantity;
        });
        return values;
    }

    Settings settings_;
    Communicator ranks_;
    FormLimits limits_;
    Balancer balancer_;
    DividedForm membrane_;         ///< as it was after the last whole step
    std::vector<int> mesh_order_;  ///< where the piece's nodes are in `membrane_`
    std::optional<Piece> piece_;
    std::int64_t moves_ = 0;
    double area_wanted_ = 0;
    bool has_warned_of_fallback_ = false;
};

}  // namespace

ModelFactory configure(const Section& input) {
    return [settings = read_settings(input)](std::uint64_t, const Communicator& ranks) {
        return std::make_unique<GrowingSurface>(settings, ranks);
    };
}

}  // namespace morphogen::micrasterias::surface
