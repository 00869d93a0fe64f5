#include "models/mycelium/source_tree.hpp"

#include <stdexcept>

#include "models/mycelium/needed_tree.hpp"

namespace morphogen::mycelium {

void SourceTree::build(const Cells& all, HeldCells& held, const Senses& senses,
                       const Communicator& ranks) {
    assemble_needed_tree(all, held, senses, ranks, nodes_);
    sources_ = held.sources;
    headings_ = held.headings;
    if (nodes_.empty()) {
        return;  // this rank has no work
    }
    // Unlike gravity, 1/r^2 is not harmonic, so a point at their centre always has less field than
    // sources round it. With mean square radius s in n dimensions, theirs is that of
    // 1 / (r^2 - s (4 - n) / n) to second order, averaged over directions.
    const Vector3 sides = nodes_[0].bounds.high - nodes_[0].bounds.low;
    const auto dimensions = static_cast<double>(std::max<std::ptrdiff_t>(
        1, std::ranges::count_if(axes, [&](auto axis) { return sides.*axis > 0; })));
    for (TreeNode& node : nodes_) {
        node.cluster.spread *= (4 - dimensions) / dimensions;
    }
}

IndexRange SourceTree::sources_of(const TreeNode& leaf) {
    if (leaf.first_source == TreeNode::not_here) {
        throw std::logic_error("a tip needs a part of the tree that was not fetched");
    }
    return {leaf.first_source, leaf.first_source + static_cast<int>(leaf.cluster.weight)};
}

void SourceTree::add_to_near(const TreeNode& leaf) {
    const auto sources = part_of(sources_, sources_of(leaf));
    near_.insert(near_.end(), sources.begin(), sources.end());
}

void SourceTree::split_near_from_far(const Bounds& within, double opening_angle) {
    near_.clear();
    far_.clear();
    for (std::size_t index = 0; index < nodes_.size();) {
        const TreeNode& node = nodes_[index];
        if (node.may_be_lumped(within, opening_angle)) {
            far_.push_back(node.cluster);
            index += node.size;
            continue;
        }
        if (node.size == 1) {
            add_to_near(node);
        }
        ++index;
    }
}

void SourceTree::add_field(const Bounds& within, double opening_angle, TipGroup& tips) {
    split_near_from_far(within, opening_angle);
    mycelium::add_field(far_, tips);
    mycelium::add_field(near_, tips);
}

void SourceTree::add_long_range(const Bounds& within, double opening_angle, const TipGroup& tips,
                                VectorSums& sums) {
    split_near_from_far(within, opening_angle);
    mycelium::add_long_range(far_, tips, sums);
    mycelium::add_long_range(near_, tips, sums);
}

void SourceTree::add_alignment(const Bounds& within, double radius, const TipGroup& tips,
                               Alignment& sums) {
    near_headed_.clear();
    for (std::size_t index = 0; index < nodes_.size();) {
        const TreeNode& node = nodes_[index];
        if (within.nearest_squared(node.bounds) >= radius * radius) {
            index += node.size;
            continue;
        }
        if (node.size == 1) {
            const IndexRange run = sources_of(node);
            for (std::int64_t source = run.begin; source < run.end; ++source) {
                near_headed_.push_back({sources_[source], headings_[source]});
            }
        }
        ++index;
    }
    mycelium::add_alignment(near_headed_, radius, tips, sums);
}

void SourceTree::add_neighbours(const Bounds& within, double radius, double enough,
                                TipGroup& tips) {
    near_.clear();
    double near_all = 0;
    for (std::size_t index = 0; index < nodes_.size() && near_all < enough;) {
        const TreeNode& node = nodes_[index];
        if (within.nearest_squared(node.bounds) >= radius * radius) {
            index += node.size;
        } else if (within.farthest_squared(node.bounds) < radius * radius) {
            near_all += node.cluster.weight;
            index += node.size;
        } else {
            if (node.size == 1) {
                add_to_near(node);
            }
            ++index;
        }
    }
    for (double& count : tips.neighbours) {
        count += near_all;
    }
    if (near_all < enough) {
        mycelium::add_neighbours(near_, radius, tips);
    }
}

}  // namespace morphogen::mycelium
