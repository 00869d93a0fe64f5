// On a whole surface, a sweep takes the sides in order, and skips a flip if an earlier one has
// changed either triangle or made the same edge. Here the owners of a flip's four nodes settle that
// in rounds: a flip is made once no earlier rival is left open. Rivals have a node in common, so
// some rank always knows of both.

#include <set>

#include "core/messages/deliver.hpp"
#include "mesh/divided/divided_remeshing.hpp"
#include "mesh/divided/migration.hpp"
#include "mesh/sides.hpp"

namespace morphogen {
namespace {

/// What only one flip of a sweep may have: an edge, as the ids of its ends, or a triangle, as its
/// id and `absent`.
using Claim = std::array<std::int64_t, 2>;

struct ProposedFlip {
    std::int64_t side_id = 0;
    std::int64_t twin_id = 0;
    Claim new_edge{};
    std::array<int, 4> owners{};  ///< of its nodes; the first proposes it, and makes it

    std::array<Claim, 3> claims() const {
        return {new_edge, Claim{side_id / 3, absent}, Claim{twin_id / 3, absent}};
    }
    bool needs_any_of(const std::set<Claim>& others) const {
        return std::ranges::any_of(claims(),
                                   [&](const Claim& one) { return others.contains(one); });
    }
    void add_claims_to(std::set<Claim>& others) const {
        std::ranges::copy(claims(), std::inserter(others, others.end()));
    }
};

/// A flip either must wait for an earlier rival, or can never be made.
struct Objection {
    std::int64_t side_id = 0;
    std::int64_t is_final = 0;
};

class FlipSweep {
public:
    explicit FlipSweep(DividedForm& surface) : surface_(surface), sides_(surface.held.shape) {}

    /// Returns whether any rank flipped an edge.
    bool run(const EdgeTest& may_flip) {
        const Communicator& ranks = surface_.ranks;
        propose(may_flip);
        while (ranks.any(!open_.empty())) {
            settle(deliver(find_objections(), ranks));
        }
        if (!ranks.any(!agreed_.empty())) {
            return false;
        }
        std::vector<std::vector<int>> changed(ranks.size());
        for (const ProposedFlip& flip : agreed_) {
            if (flip.owners[0] == ranks.rank()) {
                const int side = surface_.side_with(flip.side_id);
                const int twin = surface_.side_with(flip.twin_id);
                flip_sides(surface_.held.shape, side, twin);
                address_to(flip.owners, side / 3, changed);
                address_to(flip.owners, twin / 3, changed);
            }
        }
        send_cells(surface_, std::move(changed));
        return true;
    }

private:
    void propose(const EdgeTest& may_flip) {
        const CellList& shape = surface_.held.shape;
        const std::vector<int>& owners = surface_.owners;
        std::vector<std::vector<ProposedFlip>> proposals(surface_.ranks.size());
        for (int side = 0; side < std::ssize(shape.corners); ++side) {
            const int a = shape.corners[side];
            const int b = shape.corners[next_side(side)];
            const int twin = surface_.owns_node(a) && may_flip(a, b)
                                 ? twin_worth_flipping(shape, sides_, side, 0)
                                 : absent;
            if (twin != absent) {
                const auto [c, d] = std::minmax(shape.corners[previous_side(side)],
                                                shape.corners[previous_side(twin)]);
                const ProposedFlip flip{surface_.side_id(side),
                                        surface_.side_id(twin),
                                        {surface_.node_ids[c], surface_.node_ids[d]},
                                        {owners[a], owners[b], owners[c], owners[d]}};
                address_to(flip.owners, flip, proposals);
            }
        }
        open_ = deliver(std::move(proposals), surface_.ranks);
        std::ranges::sort(open_, {}, &ProposedFlip::side_id);
    }

    /// A second edge between the same nodes would make the surface no manifold.
    bool exists_here(const Claim& edge) const {
        const int one = place_among(surface_.node_ids, edge[0]);
        const int other = place_among(surface_.node_ids, edge[1]);
        return one != absent && other != absent && sides_.join(one, other);
    }

    std::vector<std::vector<Objection>> find_objections() const {
        std::vector<std::vector<Objection>> objections(surface_.ranks.size());
        std::set<Claim> wanted_earlier;
        for (const ProposedFlip& flip : open_) {
            if (flip.needs_any_of(taken_) || exists_here(flip.new_edge)) {
                address_to(flip.owners, Objection{flip.side_id, 1}, objections);
                continue;
            }
            if (flip.needs_any_of(wanted_earlier)) {
                address_to(flip.owners, Objection{flip.side_id, 0}, objections);
            }
            flip.add_claims_to(wanted_earlier);
        }
        return objections;
    }

    void settle(std::vector<Objection> objections) {
        std::ranges::sort(objections, {}, &Objection::side_id);
        for (const ProposedFlip& flip : std::exchange(open_, {})) {
            const auto [first, last] =
                std::equal_range(objections.begin(), objections.end(), Objection{flip.side_id},
                                 [](const Objection& one, const Objection& other) {
                                     return one.side_id < other.side_id;
                                 });
            if (first == last) {
                agreed_.push_back(flip);
                flip.add_claims_to(taken_);
            } else if (std::none_of(first, last, [](auto one) { return one.is_final != 0; })) {
                open_.push_back(flip);
            }
        }
    }

    DividedForm& surface_;
    Sides sides_;
    // Of the flips that touch an own node.
    std::vector<ProposedFlip> open_;  ///< in the order of their sides
    std::vector<ProposedFlip> agreed_;
    std::set<Claim> taken_;
};

}  // namespace

void flip_edges(DividedForm& surface, const EdgeTest& may_flip) {
    for (int sweep = 0; sweep < most_flip_sweeps && FlipSweep(surface).run(may_flip); ++sweep) {
    }
}

}  // namespace morphogen
