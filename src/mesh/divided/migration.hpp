#pragma once

#include <vector>

#include "mesh/divided/divided_form.hpp"

namespace morphogen {

/// Sorts nodes and cells by their ids.
void put_in_order(DividedForm& form);

/// The same, and drops the cells that touch no own node and the ghosts that no cell needs.
void keep_own_part(DividedForm& form);

/// Takes cells that no other rank holds out of the whole form, and with them the nodes that are
/// left in no cell. The ids close up, and keep their order. Collective.
void remove_cells(DividedForm& form, const std::vector<bool>& is_gone);

/// Sends the cells `cells[r]` to rank r with their nodes, and then keeps the own part. A cell that
/// arrives replaces the one with its id, but a node does not. What a rank lists for itself stays as
/// it is. Collective.
void send_cells(DividedForm& form, std::vector<std::vector<int>> cells);

/// Gives each own node to the rank `new_owners[node]`. Collective.
void change_owners(DividedForm& form, std::vector<int> new_owners);

/// A rank's part of a form's shape with a wider margin, still in the order of the ids.
struct WidePart {
    CellList shape;
    std::vector<std::int64_t> node_ids;
};

/// With all cells around every node that is within `rings` edges of an own one. Collective.
WidePart wide_part_of(const DividedForm& form, int rings);

}  // namespace morphogen
