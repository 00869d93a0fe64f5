#include "models/mycelium/needed_tree.hpp"

#include "core/messages/deliver.hpp"

namespace morphogen::mycelium {
namespace {

/// A box round some of a rank's probes.
struct Viewpoint {
    Bounds box;
    std::int64_t rank = 0;
};

/// Whether any group of probes within the box could need what lies below this node.
bool may_be_opened(const TreeNode& node, const Bounds& box, const Senses& senses) {
    const double nearest = box.nearest_squared(node.bounds);
    const double reach = senses.neighbour_radius * senses.neighbour_radius;
    return (senses.uses(Senses::Field::tree) && !node.may_be_lumped(box, senses.opening_angle)) ||
           nearest < senses.alignment_radius * senses.alignment_radius ||
           (senses.enough_neighbours > 0 && nearest < reach &&
            box.farthest_squared(node.bounds) >= reach);
}

/// The opened parts of cells, on their way between ranks.
struct Cuttings {
    std::vector<std::int32_t> cells;
    std::vector<TreeNode> nodes;
    std::vector<Vector3>
        sources;  ///< of the leaves whose `first_source` is not `not_here`, in order
    std::vector<Vector3> headings;

    void add(const HeldCells& held, std::size_t index, std::span<const Bounds> boxes,
             const Senses& senses) {
        const TreeNode& node = held.nodes[index];
        const std::size_t copy = nodes.size();
        nodes.push_back(node);
        const auto opens = [&](const Bounds& box) { return may_be_opened(node, box, senses); };
        if (std::ranges::none_of(boxes, opens)) {
            nodes[copy].first_source = TreeNode::not_here;
        } else if (node.size > 1) {
            add(held, index + 1, boxes, senses);
            add(held, index + 1 + held.nodes[index + 1].size, boxes, senses);
        } else {
            const auto count = static_cast<std::ptrdiff_t>(node.cluster.weight);
            std::copy_n(&held.sources[node.first_source], count, std::back_inserter(sources));
            if (!held.headings.empty()) {
                std::copy_n(&held.headings[node.first_source], count, std::back_inserter(headings));
            }
        }
        nodes[copy].size = static_cast<std::int32_t>(nodes.size() - copy);
    }
};

std::vector<Viewpoint> gather_viewpoints(const HeldCells& held, const Communicator& ranks) {
    std::vector<Viewpoint> own;
    for (const HeldCells::Cell& cell : held.cells) {
        if (cell.own_probes.size() > 0) {
            own.push_back(
                {bounds_of(part_of(std::span(held.probes), cell.own_probes), position_of_probe),
                 ranks.rank()});
        }
    }
    return ranks.gather_to_all(own);
}

/// Cuts from one cell what each rank needs that does not hold it.
void cut_for_others(const Cells& all, const HeldCells& held, const HeldCells::Cell& cell,
                    std::span<const Viewpoint> viewpoints, const Senses& senses,
                    std::vector<Cuttings>& outgoing) {
    std::vector<Bounds> boxes;
    for (std::size_t index = 0; index < viewpoints.size(); ++index) {
        const auto rank = static_cast<int>(viewpoints[index].rank);
        if (may_be_opened(held.nodes[cell.root], viewpoints[index].box, senses)) {
            boxes.push_back(viewpoints[index].box);
        }
        if (index + 1 == viewpoints.size() || viewpoints[index + 1].rank != rank) {
            if (!boxes.empty() && !all.is_held_by(rank, cell.number)) {
                outgoing[rank].cells.push_back(cell.number);
                outgoing[rank].add(held, cell.root, boxes, senses);
            }
            boxes.clear();
        }
    }
}

/// Ranks hold the cells in order, so the cuttings arrive in order too.
Cuttings swap_cuttings(std::vector<Cuttings> outgoing, bool with_headings,
                       const Communicator& ranks) {
    const auto delivered = [&]<class Item>(std::vector<Item> Cuttings::*member) {
        std::vector<std::vector<Item>> parcels;
        parcels.reserve(outgoing.size());
        for (Cuttings& cuttings : outgoing) {
            parcels.push_back(std::move(cuttings.*member));
        }
        return deliver(std::move(parcels), ranks);
    };
    return {delivered(&Cuttings::cells), delivered(&Cuttings::nodes), delivered(&Cuttings::sources),
            with_headings ? delivered(&Cuttings::headings) : std::vector<Vector3>()};
}

/// Gives the fetched sources their places behind the rank's own.
void take_in(Cuttings& fetched, HeldCells& held) {
    auto next = static_cast<std::int32_t>(held.sources.size());
    for (TreeNode& node : fetched.nodes) {
        if (node.first_source != TreeNode::not_here) {
            node.first_source = next;
            next += static_cast<std::int32_t>(node.cluster.weight);
        }
    }
    held.sources.insert(held.sources.end(), fetched.sources.begin(), fetched.sources.end());
    held.headings.insert(held.headings.end(), fetched.headings.begin(), fetched.headings.end());
}

/// `roots` has the first node of each cell, which the others follow.
void join(std::span<const Cells::Part> parts, int part, const std::vector<const TreeNode*>& roots,
          BigVector<TreeNode>& nodes) {
    if (parts[part].upper_half == 0) {
        const TreeNode* root = roots[parts[part].cell];
        nodes.insert(nodes.end(), root, root + root->size);
        return;
    }
    const std::size_t index = nodes.size();
    nodes.emplace_back();
    join(parts, part + 1, roots, nodes);
    const std::size_t upper = nodes.size();
    join(parts, parts[part].upper_half, roots, nodes);
    nodes[index] = parent_of(nodes[index + 1], nodes[upper]);
}

}  // namespace

void assemble_needed_tree(const Cells& all, HeldCells& held, const Senses& senses,
                          const Communicator& ranks, BigVector<TreeNode>& nodes) {
    nodes.clear();
    if (all.count() == 1) {
        std::swap(nodes, held.nodes);
        return;
    }
    const std::vector<Viewpoint> viewpoints = gather_viewpoints(held, ranks);
    std::vector<TreeNode> outlines;
    std::vector<Cuttings> outgoing(ranks.size());
    for (const HeldCells::Cell& cell : held.cells) {
        if (all.holders_of(cell.number).begin == ranks.rank()) {
            const TreeNode& root = held.nodes[cell.root];
            outlines.push_back({root.cluster, root.radius, root.bounds});
            cut_for_others(all, held, cell, viewpoints, senses, outgoing);
        }
    }
    outlines = ranks.gather_to_all(outlines);
    Cuttings fetched = swap_cuttings(std::move(outgoing), senses.alignment_radius > 0, ranks);
    take_in(fetched, held);

    std::vector<const TreeNode*> roots(outlines.size());
    std::ranges::transform(outlines, roots.begin(), [](const TreeNode& node) { return &node; });
    const TreeNode* next = fetched.nodes.data();
    for (const std::int32_t cell : fetched.cells) {
        roots[cell] = next;
        next += next->size;
    }
    for (const HeldCells::Cell& cell : held.cells) {
        roots[cell.number] = &held.nodes[cell.root];
    }
    join(all.parts(), 0, roots, nodes);
}

}  // namespace morphogen::mycelium
