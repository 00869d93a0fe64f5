#pragma once

#include <cstdint>
#include <span>

#include "core/communicator.hpp"

namespace morphogen {

/// A field on this rank's piece of a graph, such as a mesh.
struct NodeField {
    /// For own nodes first, then for ghosts.
    std::span<const double> values;
    /// The same number for a node on every rank. They ascend among own nodes.
    std::span<const std::int64_t> rows;
    /// The neighbours of own node n are neighbours[starts[n]] up to neighbours[starts[n + 1]].
    /// They ascend, and include n.
    std::span<const int> starts;
    std::span<const int> neighbours;
};

/// Counts the maxima from which one must descend by more than `prominence` to reach higher ground.
/// The highest counts if it stands that far above the lowest point. Maxima on the boundary count.
///
/// Collective. Only peaks, passes and the nodes between ranks are sent, not the field.
int count_peaks(const NodeField& field, double prominence, const Communicator& ranks);

}  // namespace morphogen
