#include "models/mycelium/source_tree.hpp"

#include "models/mycelium/shares.hpp"

namespace morphogen::mycelium {

void SourceTree::build(std::span<Vector3> sources, const Communicator& ranks) {
    const IndexRange all{0, std::ssize(sources)};
    const Shares shares{all.size(), leaf_size, ranks};
    put_in_kd_order(sources, all, leaf_size, shares.mine());
    shares.complete(sources);
    sources_ = sources;
    nodes_.clear();
    add_nodes(all);

    // Unlike gravity, 1/r^2 is not harmonic, so a point at their centre always has less field than
    // sources round it. With mean square radius s in n dimensions, theirs is that of
    // 1 / (r^2 - s (4 - n) / n) to second order, averaged over directions.
    const Vector3 sides = nodes_[0].bounds.high - nodes_[0].bounds.low;
    const auto dimensions = static_cast<double>(std::max<std::ptrdiff_t>(
        1, std::ranges::count_if(axes, [&](auto axis) { return sides.*axis > 0; })));
    for (Node& node : nodes_) {
        node.cluster.spread *= (4 - dimensions) / dimensions;
    }
}

/// Until the tree is complete, `spread` is the mean square radius.
SourceTree::Node SourceTree::leaf_of(IndexRange run) const {
    const auto sources = part_of(sources_, run);
    const auto count = static_cast<double>(run.size());
    Vector3 sum;
    for (const Vector3& source : sources) {
        sum = sum + source;
    }
    const Vector3 centre = sum / count;
    double squares = 0;
    double farthest = 0;
    for (const Vector3& source : sources) {
        squares += squared(source - centre);
        farthest = std::max(farthest, squared(source - centre));
    }
    return {.cluster = {centre, count, squares / count},
            .radius = std::sqrt(farthest),
            .bounds = bounds_of(sources)};
}

SourceTree::Node SourceTree::parent_of(const Node& left, const Node& right) {
    Node parent{.cluster = {}, .bounds = left.bounds};
    parent.bounds.include(right.bounds.low);
    parent.bounds.include(right.bounds.high);
    auto& [centre, weight, spread] = parent.cluster;
    weight = left.cluster.weight + right.cluster.weight;
    centre =
        (left.cluster.weight * left.cluster.centre + right.cluster.weight * right.cluster.centre) /
        weight;
    for (const Node* child : {&left, &right}) {
        const double offset = norm(child->cluster.centre - centre);
        spread += child->cluster.weight / weight * (child->cluster.spread + offset * offset);
        parent.radius = std::max(parent.radius, offset + child->radius);
    }
    parent.radius =
        std::min(parent.radius, std::sqrt(parent.bounds.farthest_squared({centre, centre})));
    return parent;
}

std::size_t SourceTree::add_nodes(IndexRange run) {
    const std::size_t index = nodes_.size();
    nodes_.emplace_back();
    if (run.size() <= leaf_size) {
        nodes_[index] = leaf_of(run);
    } else {
        const std::int64_t middle = middle_of(run, leaf_size);
        const std::size_t left = add_nodes({run.begin, middle});
        const std::size_t right = add_nodes({middle, run.end});
        nodes_[index] = parent_of(nodes_[left], nodes_[right]);
    }
    nodes_[index].first_source = static_cast<std::int32_t>(run.begin);
    nodes_[index].after = static_cast<std::int32_t>(nodes_.size());
    return index;
}

void SourceTree::add_to_near(const Node& leaf) {
    const auto first = sources_.begin() + leaf.first_source;
    near_.insert(near_.end(), first, first + static_cast<int>(leaf.cluster.weight));
}

void SourceTree::add_field(const Bounds& within, double opening_angle, TipGroup& tips) {
    near_.clear();
    far_.clear();
    for (std::size_t index = 0; index < nodes_.size();) {
        const Node& node = nodes_[index];
        const Vector3& centre = node.cluster.centre;
        const double radius = node.radius + same_place;
        if (radius * radius <
            opening_angle * opening_angle * within.nearest_squared({centre, centre})) {
            far_.push_back(node.cluster);
            index = node.after;
            continue;
        }
        if (node.is_leaf()) {
            add_to_near(node);
        }
        ++index;
    }
    mycelium::add_field(far_, tips);
    mycelium::add_field(near_, tips);
}

void SourceTree::add_neighbours(const Bounds& within, double radius, double enough,
                                TipGroup& tips) {
    near_.clear();
    double near_all = 0;
    for (std::size_t index = 0; index < nodes_.size() && near_all < enough;) {
        const Node& node = nodes_[index];
        if (within.nearest_squared(node.bounds) >= radius * radius) {
            index = node.after;
        } else if (within.farthest_squared(node.bounds) < radius * radius) {
            near_all += node.cluster.weight;
            index = node.after;
        } else {
            if (node.is_leaf()) {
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
