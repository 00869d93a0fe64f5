#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "mesh/divided/form.hpp"

namespace morphogen {

/// This rank's part of a curve or surface that no rank holds whole: its own nodes, every cell that
/// touches one of them, and those cells' other nodes (ghosts).
///
/// Nodes and cells are both in the order of their ids, which run from 0 without gaps over the
/// whole form. Nothing that is done to it depends on which rank owns what.
struct DividedForm {
    Communicator ranks;
    std::int64_t total_nodes = 0;
    std::int64_t total_cells = 0;

    Form held{};
    std::vector<std::int64_t> node_ids{};
    std::vector<int> owners{};  ///< the rank of each node
    std::vector<std::int64_t> cell_ids{};

    int dimension() const { return held.shape.dimension; }
    std::size_t corners_per_cell() const { return dimension() + 1; }
    /// "curve" or "surface", for messages.
    std::string noun() const { return dimension() == 1 ? "curve" : "surface"; }

    int node_count() const { return static_cast<int>(node_ids.size()); }
    int cell_count() const { return static_cast<int>(cell_ids.size()); }
    std::span<const int> cell(std::size_t index) const {
        return std::span(held.shape.corners)
            .subspan(corners_per_cell() * index, corners_per_cell());
    }
    bool owns_node(int node) const { return owners[node] == ranks.rank(); }
    /// A cell belongs to the owner of its first corner.
    bool owns_cell(int index) const { return owns_node(cell(index)[0]); }
    /// The ranks that hold a cell. Some may be named twice.
    std::array<int, 3> holders_of(int index) const {
        return {owners[cell(index)[0]], owners[cell(index)[1]], owners[cell(index).back()]};
    }
    /// A number for a side (see `mesh/sides.hpp`) that is the same on all ranks.
    std::int64_t side_id(int side) const { return 3 * cell_ids[side / 3] + side % 3; }
    /// The side with such a number, whose triangle this rank must hold.
    int side_with(std::int64_t id) const;
};

/// Where `id` is among ascending `ids`, or `absent`.
int place_among(std::span<const std::int64_t> ids, std::int64_t id);

/// Adds `item` to the list of each rank in `targets`, once even if a rank is named twice.
template <class Item, std::size_t Count>
void address_to(const std::array<int, Count>& targets, const Item& item,
                std::vector<std::vector<Item>>& lists) {
    for (auto target = targets.begin(); target != targets.end(); ++target) {
        if (std::find(targets.begin(), target, *target) == target) {
            lists[*target].push_back(item);
        }
    }
}

/// Copies values from nodes to their ghosts, until the cells or the owners change.
class Border {
public:
    /// `form` must outlive this.
    explicit Border(const DividedForm& form);

    /// For `width` values at each node. Collective.
    template <class T>
    void update_ghosts(std::vector<T>& values, std::size_t width = 1) const {
        if (width == 0) {
            return;
        }
        std::vector<std::vector<T>> outgoing(wanted_by_.size());
        for (std::size_t rank = 0; rank < outgoing.size(); ++rank) {
            for (const int node : wanted_by_[rank]) {
                std::copy_n(&values[node * width], width, std::back_inserter(outgoing[rank]));
            }
        }
        const std::vector<std::vector<T>> incoming = form_.ranks.exchange(outgoing);
        std::vector<std::size_t> taken(incoming.size());
        for (int node = 0; node < form_.node_count(); ++node) {
            if (const int owner = form_.owners[node]; !form_.owns_node(node)) {
                std::copy_n(&incoming[owner][width * taken[owner]++], width, &values[node * width]);
            }
        }
    }

private:
    const DividedForm& form_;
    std::vector<std::vector<int>> wanted_by_;  ///< for each rank, the own nodes that it holds too
};

/// Gives ghosts the points and values of their owners. Collective.
void update_ghost_nodes(DividedForm& form);

/// For each node of `mesh_of(form)`, its place in the form.
std::vector<int> nodes_in_mesh_order(const DividedForm& form);

/// The same part as a Mesh, for assembling and solving. Collective.
Mesh mesh_of(const DividedForm& form);

/// The rows of the own nodes, which come first in that mesh.
std::vector<double> own_values(const DividedForm& form);

/// Takes over the state of the nodes of `mesh_of(form)`. If any rank's is not finite, it changes
/// nothing and returns false. Collective.
[[nodiscard]] bool take_nodes(const OwnNodes& own, DividedForm& form);

}  // namespace morphogen
