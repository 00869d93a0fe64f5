#include "models/mycelium/source_tree.hpp"

#include "models/mycelium/shares.hpp"

namespace morphogen::mycelium {

namespace {

template <class Item, class Place = std::identity>
void order_together(std::span<Item> items, int leaf_size, const Communicator& ranks,
                    Place place = {}) {
    const Shares shares{std::ssize(items), leaf_size, ranks};
    put_in_kd_order(items, {0, shares.count}, leaf_size, shares.mine(), place);
    shares.complete(items);
}

}  // namespace

void SourceTree::order_with_headings(std::span<Vector3> sources, std::span<const Vector3> headings,
                                     const Communicator& ranks) {
    headed_.clear();
    for (std::size_t index = 0; index < sources.size(); ++index) {
        headed_.push_back({sources[index], headings[index]});
    }
    const auto place = [](const HeadedSource& source) -> const Vector3& { return source.position; };
    order_together(std::span(headed_), leaf_size, ranks, place);
    std::ranges::transform(headed_, sources.begin(), place);
}

void SourceTree::build(std::span<Vector3> sources, std::span<const Vector3> headings,
                       const Communicator& ranks) {
    if (headings.empty()) {
        order_together(sources, leaf_size, ranks);
    } else {
        order_with_headings(sources, headings, ranks);
    }
    sources_ = sources;
    nodes_.clear();
    add_nodes({0, std::ssize(sources)});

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

void SourceTree::split_near_from_far(const Bounds& within, double opening_angle) {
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
        const Node& node = nodes_[index];
        if (within.nearest_squared(node.bounds) >= radius * radius) {
            index = node.after;
            continue;
        }
        if (node.is_leaf()) {
            const auto first = headed_.begin() + node.first_source;
            near_headed_.insert(near_headed_.end(), first,
                                first + static_cast<int>(node.cluster.weight));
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
