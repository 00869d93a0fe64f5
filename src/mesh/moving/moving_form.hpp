#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "mesh/local_part.hpp"
#include "mesh/moving/form.hpp"
#include "mesh/moving/form_limits.hpp"

namespace morphogen {

/// The loop of a model whose mesh moves and is remeshed whole. Each of the model's steps is
///
///     form.start_move(time).advance(...);   // the model's own work, on this rank's piece
///     form.collect();
///     form.remesh(...);
///
/// A `Piece` holds the model's matrices and solvers for this rank's share of the form, and lasts
/// until a remeshing changes something. It must have `const Mesh& mesh()` and `OwnNodes
/// own_nodes()`. All calls that change anything are collective.
template <class Piece>
class MovingForm {
public:
    /// Takes the whole form, and this rank's share of it at the present points.
    using MakePiece = std::function<std::unique_ptr<Piece>(const Form&, Mesh)>;

    MovingForm(Form start, Communicator ranks, FormLimits limits, MakePiece make_piece)
        : whole_(std::move(start)),
          ranks_(std::move(ranks)),
          limits_(std::move(limits)),
          make_piece_(std::move(make_piece)),
          divided_at_(whole_.shape.points) {
        divide();
    }

    /// As it was last collected or remeshed, so a move that fails leaves the state before it.
    const Form& whole() const { return whole_; }
    Piece& piece() { return *piece_; }
    const Piece& piece() const { return *piece_; }

    /// The limit on nodes is checked here, so that the state that passed it can still be written.
    Piece& start_move(double time) {
        limits_.require_few_enough(whole_.node_count(), whole_.noun(), time);
        return *piece_;
    }

    /// Brings the whole form up to date with all ranks' pieces.
    void collect() {
        limits_.require_finite(collect_nodes(piece_->mesh(), piece_->own_nodes(), whole_),
                               whole_.noun());
    }

    /// `change` remeshes the collected form in the same way on every rank, and says whether it
    /// changed anything. If so the piece is made afresh, and this returns true.
    bool remesh(const std::function<bool(Form&)>& change) {
        if (!change(whole_)) {
            return false;
        }
        divided_at_ = whole_.shape.points;
        divide();
        return true;
    }

    void save(StateWriter& state) const {
        whole_.save(state);
        if (divided_at_ != whole_.shape.points) {
            save_points(state, "divided_at", divided_at_);
        }
    }

    void load(StateReader& state) {
        whole_.load(state);
        divided_at_ =
            state.has("divided_at") ? load_points(state, "divided_at") : whole_.shape.points;
        divide();
    }

private:
    void divide() {
        piece_.reset();  // first, so that two never take up memory together
        piece_ = make_piece_(whole_, local_part(whole_.shape, divided_at_, ranks_));
    }

    Form whole_;
    Communicator ranks_;
    FormLimits limits_;
    MakePiece make_piece_;
    /// The points by which the nodes were dealt to the ranks. A resumed run must deal them in the
    /// same way, or its sums would be rounded differently.
    std::vector<Point> divided_at_;
    std::unique_ptr<Piece> piece_;
};

}  // namespace morphogen
