#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/vector3.hpp"
#include "models/hydroid_network/grid.hpp"

namespace morphogen::hydroid_network {

using Node = std::int32_t;
using Edge = std::int32_t;

/// Lengths that differ by less count as equal, so that rounding cannot decide an exact hit.
constexpr double length_tolerance = 1e-6;

inline Vector3 direction_of(double heading) {
    return {std::cos(heading), std::sin(heading), 0};
}

/// The stolons: nodes in the plane z = 0, joined by straight edges. Nothing is ever moved or
/// removed.
class Network {
public:
    Node node_count() const { return static_cast<Node>(positions_.size()); }
    Edge edge_count() const { return static_cast<Edge>(exits_.size() / 2); }
    const Vector3& position(Node node) const { return positions_[node]; }
    std::array<Node, 2> ends(Edge edge) const {
        return {exits_[2 * edge + 1].to, exits_[2 * edge].to};
    }
    double length(Edge edge) const { return exits_[2 * edge].length; }
    bool are_linked(Node one, Node other) const;

    Node add_node(const Vector3& position);
    void link(Node from, Node to);
    /// Leads an edge through `middle`, a node on it that has no edges yet.
    void split(Edge edge, Node middle);

    /// Calls `visit(edge, far_end, length)` on the edges of a node. The newest comes first, so a
    /// network that is rebuilt from a checkpoint has the same order.
    template <class Visit>
    void for_each_edge_at(Node node, Visit visit) const {
        for (int exit = first_exit_[node]; exit != none; exit = exits_[exit].next) {
            visit(exit / 2, exits_[exit].to, exits_[exit].length);
        }
    }

    /// The nodes within `radius` of `centre`, in a straight line.
    std::vector<Node> nodes_near(const Vector3& centre, double radius) const {
        return grid_.near(centre, radius);
    }

private:
    static constexpr int none = -1;

    /// An edge as seen from one end. Edge e has the exits 2e and 2e + 1.
    struct Exit {
        Node to = none;
        int next = none;  ///< from the same node
        double length = 0;
    };

    void add_exit(int exit, Node from, Node to);

    std::vector<Vector3> positions_;
    std::vector<int> first_exit_;
    std::vector<Exit> exits_;
    Grid<Node> grid_{2};
};

}  // namespace morphogen::hydroid_network
