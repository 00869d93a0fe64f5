#pragma once

#include <vector>

#include "mesh/divided/divided_surface.hpp"

namespace morphogen {

/// Drops the triangles that touch no own node and the ghosts that no triangle needs, and puts the
/// rest in the order of their ids.
void keep_own_part(DividedSurface& surface);

/// Sends the triangles `cells[r]` to rank r with their nodes, and then keeps the own part. A
/// triangle that arrives replaces the one with its id, but a node does not. Only one rank may send
/// any one triangle, and what it lists for itself stays as it is. Collective.
void send_cells(DividedSurface& surface, std::vector<std::vector<int>> cells);

/// Gives each own node to the rank `new_owners[node]`. Collective.
void change_owners(DividedSurface& surface, std::vector<int> new_owners);

}  // namespace morphogen
