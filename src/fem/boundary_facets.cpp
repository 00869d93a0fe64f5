#include "fem/boundary_facets.hpp"

#include <algorithm>

#include "fem/operators.hpp"

namespace morphogen {
namespace {

bool belongs(const Mesh& mesh, std::span<const int> nodes, const BoundaryPart& part) {
    const auto holds = [&](int node) { return part.holds(mesh.points[node], mesh.node_ids[node]); };
    Point middle = mesh.points[nodes[0]];
    for (const int node : nodes) {
        middle = middle + span_between(mesh, mesh.points, nodes[0], node) /
                              static_cast<double>(nodes.size());
    }
    return std::ranges::all_of(nodes, holds) || (part.judges_middles && part.holds(middle, -1));
}

}  // namespace

std::array<int, 3> nodes_of(const Mesh& mesh, const Facet& facet) {
    std::array nodes{-1, -1, -1};
    const auto corners = mesh.cell(facet.cell);
    std::ranges::remove_copy(corners, nodes.begin(), corners[facet.opposite]);
    std::ranges::sort(nodes, {},
                      [](int node) { return static_cast<unsigned>(node); });  // -1 stays last
    return nodes;
}

std::vector<Facet> boundary_facets(const Mesh& mesh, const BoundaryPart& part) {
    using Side = std::pair<std::array<int, 3>, Facet>;
    // Every cell at an own node is on this rank, so such a side that shows only once has no twin.
    std::vector<Side> sides;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        for (int opposite = 0; opposite < mesh.corners_per_cell(); ++opposite) {
            if (const auto nodes = nodes_of(mesh, {cell, opposite}); nodes[0] < mesh.owned_nodes) {
                sides.emplace_back(nodes, Facet{cell, opposite});
            }
        }
    }
    std::ranges::sort(sides, {}, &Side::first);
    std::vector<Facet> facets;
    for (std::size_t at = 0; at < sides.size(); ++at) {
        const auto& [nodes, facet] = sides[at];
        const bool has_twin = (at > 0 && sides[at - 1].first == nodes) ||
                              (at + 1 < sides.size() && sides[at + 1].first == nodes);
        if (!has_twin && belongs(mesh, std::span(nodes).first(mesh.dimension), part)) {
            facets.push_back(facet);
        }
    }
    return facets;
}

}  // namespace morphogen
