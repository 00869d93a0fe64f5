#pragma once

#include "core/snapshot.hpp"
#include "core/state.hpp"
#include "models/hydroid_network/colony.hpp"

/// Frames and checkpoints of a colony that lives on the root, and is empty on the other ranks. All
/// calls are collective.
namespace morphogen::hydroid_network {

/// A point for each node and a line for each edge.
Snapshot picture_of(const Colony& colony, const Communicator& ranks);

void save_colony(const Colony& colony, StateWriter& state, const Communicator& ranks);
Colony load_colony(StateReader& state, const Communicator& ranks);

}  // namespace morphogen::hydroid_network
