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
    /// `headings` has one for each source, or none.
    void build(std::span<Vector3> sources, std::span<const Vector3> headings,
               const Communicator& ranks);

    /// Barnes and Hut's method, for tips that lie `within` a box: sources are lumped if their
    /// radius is less than `opening_angle` times their distance from that box.
    void add_field(const Bounds& within, double opening_angle, TipGroup& tips);
    void add_long_range(const Bounds& within, double opening_angle, const TipGroup& tips,
                        VectorSums& sums);
    /// Exact. It needs the headings.
    void add_alignment(const Bounds& within, double radius, const TipGroup& tips, Alignment& sums);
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
    void order_with_headings(std::span<Vector3> sources, std::span<const Vector3> headings,
                             const Communicator& ranks);
    void add_to_near(const Node& leaf);
    void split_near_from_far(const Bounds& within, double opening_angle);

    std::span<const Vector3> sources_;
    BigVector<HeadedSource> headed_;  ///< in the same order, if headings were given
    BigVector<Node> nodes_;
    /// What one group of tips meets; kept for their memory.
    std::vector<Vector3> near_;
    std::vector<Cluster> far_;
    std::vector<HeadedSource> near_headed_;
};

}  // namespace morphogen::mycelium
