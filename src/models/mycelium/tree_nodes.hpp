#pragma once

#include <cstdint>
#include <span>

#include "models/mycelium/big_vector.hpp"
#include "models/mycelium/kd_order.hpp"
#include "models/mycelium/pair_sums.hpp"

namespace morphogen::mycelium {

constexpr int sources_per_leaf = 16;

/// Of a k-d tree that is stored depth first, so that a node's first child follows it.
struct TreeNode {
    static constexpr std::int32_t not_here = -1;

    Cluster cluster;    ///< until the tree is complete, `spread` is the mean square radius
    double radius = 0;  ///< no source is farther from the centre
    Bounds bounds;
    std::int32_t first_source = not_here;  ///< of a leaf
    std::int32_t size = 1;                 ///< itself and the nodes below it

    /// Barnes and Hut's test: its radius is less than the angle times its distance from the box.
    bool may_be_lumped(const Bounds& within, double opening_angle) const {
        const double reach = radius + same_place;
        return reach * reach < opening_angle * opening_angle *
                                   within.nearest_squared({cluster.centre, cluster.centre});
    }
};

TreeNode parent_of(const TreeNode& left, const TreeNode& right);

/// Appends the tree of a run of sources that are in k-d order.
void add_nodes(std::span<const Vector3> sources, IndexRange run, BigVector<TreeNode>& nodes);

}  // namespace morphogen::mycelium
