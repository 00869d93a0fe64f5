#pragma once

#include "models/hydroid_network/network.hpp"

namespace morphogen::hydroid_network {

/// No move is longer, and so no edge: whatever a move can meet then has a node near it.
constexpr double longest_move = 1;

/// Where a tip's move ends.
struct Contact {
    enum class With {
        nothing,
        node,
        edge,
        /// It would run along a stolon or graze one, too closely for an edge of its own.
        no_room,
    };
    With with = With::nothing;
    Vector3 position;
    std::int32_t number = -1;  ///< of the node or edge
};

/// The first thing that a tip meets on moving `length` from a node. Unless that is `no_room`, a
/// straight edge from the node to the contact crosses and touches nothing on its way.
Contact first_contact(const Network& network, Node from, double heading, double length);

}  // namespace morphogen::hydroid_network
