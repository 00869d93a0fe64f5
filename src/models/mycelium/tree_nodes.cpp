#include "models/mycelium/tree_nodes.hpp"

namespace morphogen::mycelium {
namespace {

TreeNode leaf_of(std::span<const Vector3> all, IndexRange run) {
    const auto sources = part_of(all, run);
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
            .bounds = bounds_of(sources),
            .first_source = static_cast<std::int32_t>(run.begin)};
}

}  // namespace

TreeNode parent_of(const TreeNode& left, const TreeNode& right) {
    TreeNode parent{.cluster = {}, .bounds = left.bounds, .size = 1 + left.size + right.size};
    parent.bounds.include(right.bounds.low);
    parent.bounds.include(right.bounds.high);
    auto& [centre, weight, spread] = parent.cluster;
    weight = left.cluster.weight + right.cluster.weight;
    centre =
        (left.cluster.weight * left.cluster.centre + right.cluster.weight * right.cluster.centre) /
        weight;
    for (const TreeNode* child : {&left, &right}) {
        const double offset = norm(child->cluster.centre - centre);
        spread += child->cluster.weight / weight * (child->cluster.spread + offset * offset);
        parent.radius = std::max(parent.radius, offset + child->radius);
    }
    parent.radius =
        std::min(parent.radius, std::sqrt(parent.bounds.farthest_squared({centre, centre})));
    return parent;
}

void add_nodes(std::span<const Vector3> sources, IndexRange run, BigVector<TreeNode>& nodes) {
    if (run.size() <= sources_per_leaf) {
        nodes.push_back(leaf_of(sources, run));
        return;
    }
    const std::size_t index = nodes.size();
    nodes.emplace_back();
    const std::int64_t middle = middle_of(run, sources_per_leaf);
    add_nodes(sources, {run.begin, middle}, nodes);
    const std::size_t right = nodes.size();
    add_nodes(sources, {middle, run.end}, nodes);
    nodes[index] = parent_of(nodes[index + 1], nodes[right]);
}

}  // namespace morphogen::mycelium
