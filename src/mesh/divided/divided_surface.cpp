#include "mesh/divided/divided_surface.hpp"

#include <cmath>
#include <numeric>

#include "mesh/sides.hpp"

namespace morphogen {
namespace {

void copy_cells_to_mesh(const DividedSurface& surface, std::span<const int> places, Mesh& mesh) {
    mesh.cell_ids.reserve(surface.cell_count());
    mesh.corners.reserve(surface.held.shape.corners.size());
    for (const bool own : {true, false}) {
        mesh.owned_cells = mesh.cell_count();
        for (int cell = 0; cell < surface.cell_count(); ++cell) {
            if (surface.owns_cell(cell) == own) {
                mesh.cell_ids.push_back(surface.cell_ids[cell]);
                for (const int node : surface.cell(cell)) {
                    mesh.corners.push_back(places[node]);
                }
            }
        }
    }
}

}  // namespace

int place_among(std::span<const std::int64_t> ids, std::int64_t id) {
    const auto found = std::ranges::lower_bound(ids, id);
    return found != ids.end() && *found == id ? static_cast<int>(found - ids.begin()) : absent;
}

int DividedSurface::side_with(std::int64_t id) const {
    return 3 * place_among(cell_ids, id / 3) + static_cast<int>(id % 3);
}

Border::Border(const DividedSurface& surface)
    : surface_(surface), wanted_by_(surface.ranks.size()) {
    for (int cell = 0; cell < surface.cell_count() && surface.ranks.size() > 1; ++cell) {
        for (const int other : surface.cell(cell)) {
            if (!surface.owns_node(other)) {
                std::ranges::copy_if(surface.cell(cell),
                                     std::back_inserter(wanted_by_[surface.owners[other]]),
                                     [&](int node) { return surface.owns_node(node); });
            }
        }
    }
    // Both ranks then list these nodes in the order of their ids, so no id need be sent.
    for (std::vector<int>& nodes : wanted_by_) {
        std::ranges::sort(nodes);
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    }
}

void update_ghost_nodes(DividedSurface& surface) {
    const Border border(surface);
    border.update_ghosts(surface.held.shape.points);
    border.update_ghosts(surface.held.values, surface.held.width);
}

std::vector<int> nodes_in_mesh_order(const DividedSurface& surface) {
    std::vector<int> nodes(surface.node_count());
    std::iota(nodes.begin(), nodes.end(), 0);
    const auto ghosts = std::stable_partition(nodes.begin(), nodes.end(),
                                              [&](int node) { return surface.owns_node(node); });
    std::ranges::stable_sort(ghosts, nodes.end(), {},
                             [&](int node) { return surface.owners[node]; });
    return nodes;
}

Mesh mesh_of(const DividedSurface& surface) {
    Mesh mesh{surface.ranks, 2, surface.total_nodes, surface.total_cells};
    mesh.owned_nodes = static_cast<int>(std::ranges::count(surface.owners, surface.ranks.rank()));
    const std::vector<int> order = nodes_in_mesh_order(surface);
    const std::int64_t first_row = surface.ranks.sum_before(mesh.owned_nodes);
    std::vector<int> places(order.size());
    std::vector<std::int64_t> rows(order.size());
    for (int place = 0; place < surface.node_count(); ++place) {
        places[order[place]] = place;
        rows[order[place]] = first_row + place;
    }
    Border(surface).update_ghosts(rows);
    mesh.points.reserve(order.size());
    mesh.node_ids.reserve(order.size());
    mesh.rows.reserve(order.size());
    for (const int node : order) {
        mesh.points.push_back(surface.held.shape.points[node]);
        mesh.node_ids.push_back(surface.node_ids[node]);
        mesh.rows.push_back(rows[node]);
    }
    copy_cells_to_mesh(surface, places, mesh);
    return mesh;
}

bool take_nodes(const OwnNodes& own, DividedSurface& surface) {
    const std::size_t count = std::ranges::count(surface.owners, surface.ranks.rank());
    const std::size_t width = surface.held.width;
    const auto all_finite = [](const double* numbers, std::size_t size) {
        return std::all_of(numbers, numbers + size, [](double one) { return std::isfinite(one); });
    };
    if (!surface.ranks.all(
            all_finite(reinterpret_cast<const double*>(own.points.data()), 3 * count) &&
            all_finite(own.values.data(), width * count))) {
        return false;
    }
    std::size_t place = 0;
    for (int node = 0; node < surface.node_count(); ++node) {
        if (surface.owns_node(node)) {
            surface.held.shape.points[node] = own.points[place];
            std::copy_n(own.values.data() + place * width, width, surface.held.row(node).begin());
            ++place;
        }
    }
    update_ghost_nodes(surface);
    return true;
}

}  // namespace morphogen
