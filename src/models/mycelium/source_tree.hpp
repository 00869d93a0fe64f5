#pragma once

#include <cstdint>
#include <vector>

#include "core/communicator.hpp"
#include "models/mycelium/big_vector.hpp"
#include "models/mycelium/kd_order.hpp"
#include "models/mycelium/pair_sums.hpp"

namespace morphogen::mycelium {

/// A k-d tree of the sources. The ranks build it together, and each ends with all of it.
class SourceTree {
public:
    /// Reorders `sources`, which must not be empty and must outlive the tree's use.
    void build(std::span<Vector3> sources, const Communicator& ranks);

    /// Barnes and Hut's method, for tips that lie `within` a box: sources are lumped if their
    /// radius is less than `opening_angle` times their distance from that box.
    void add_field(const Bounds& within, double opening_angle, TipGroup& tips);
    /// Exact, except that counting may stop once all tips have `enough`.
    void add_neighbours(const Bounds& within, double radius, double enough, TipGroup& tips);

private:
    static constexpr int leaf_size = 16;

    /// Stored depth first, so a node's first child follows it.
    struct Node {
        Cluster cluster;
        double radius = 0;  ///< no source is farther from the centre
        std::int32_t first_source = 0;
        std::int32_t after = 0;  ///< the next node that is not below this one
        Bounds bounds;

        bool is_leaf() const { return cluster.weight <= leaf_size; }
    };

    Node leaf_of(IndexRange run) const;
    static Node parent_of(const Node& left, const Node& right);
    std::size_t add_nodes(IndexRange run);
    void add_to_near(const Node& leaf);

    std::span<const Vector3> sources_;
    BigVector<Node> nodes_;
    /// What one group of tips meets; kept for their memory.
    std::vector<Vector3> near_;
    std::vector<Cluster> far_;
};

}  // namespace morphogen::mycelium
