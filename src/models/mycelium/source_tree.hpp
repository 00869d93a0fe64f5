#pragma once

#include <cstdint>
#include <vector>

#include "models/mycelium/held_cells.hpp"
#include "models/mycelium/senses.hpp"

namespace morphogen::mycelium {

/// As much of the k-d tree of all sources as this rank's probes need.
class SourceTree {
public:
    /// `held` must have its trees, and must outlive this one's use. Collective.
    void build(const Cells& all, HeldCells& held, const Senses& senses, const Communicator& ranks);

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
    static IndexRange sources_of(const TreeNode& leaf);
    void add_to_near(const TreeNode& leaf);
    void split_near_from_far(const Bounds& within, double opening_angle);

    std::span<const Vector3> sources_;
    std::span<const Vector3> headings_;
    BigVector<TreeNode> nodes_;
    /// What one group of tips meets; kept for their memory.
    std::vector<Vector3> near_;
    std::vector<Cluster> far_;
    std::vector<HeadedSource> near_headed_;
};

}  // namespace morphogen::mycelium
