#pragma once

#include <cstring>
#include <span>

#include "mesh/divided/divided_form.hpp"
#include "models/micrasterias/surface/settings.hpp"

namespace morphogen::micrasterias::surface {

/// What one node carries. All are doubles, so that nodes can be stored and sent as rows of a table.
struct Node {
    double x = 0;
    double y = 0;
    double a = 0;
    double production = 0;  ///< k_p, before the planar cue
    double speed = 0;       ///< outwards, in the last move
    double dead = 0;        ///< 0 or 1
    double on_rim = 0;      ///< 0 or 1
};

constexpr int node_width = sizeof(Node) / sizeof(double);

inline Node node_in(std::span<const double> row) {
    Node node;
    std::memcpy(static_cast<void*>(&node), row.data(), sizeof(Node));
    return node;
}

inline void put_node(const Node& node, std::span<double> row) {
    std::memcpy(row.data(), &node, sizeof(Node));
}

/// With a Node in each row, and not yet balanced. Throws InputError if it is too large. Collective.
DividedForm starting_membrane(const Settings& settings, const Communicator& ranks);

/// Splits and flips where the membrane grows. Nothing is coarsened. Collective.
void remesh_membrane(DividedForm& membrane, const Settings& settings, double time);

}  // namespace morphogen::micrasterias::surface
