#include "mesh/divided/divided_form.hpp"

#include <cmath>
#include <numeric>

#include "mesh/sides.hpp"

namespace morphogen {
namespace {

void copy_cells_to_mesh(const DividedForm& form, std::span<const int> places, Mesh& mesh) {
    mesh.cell_ids.reserve(form.cell_count());
    mesh.corners.reserve(form.held.shape.corners.size());
    for (const bool own : {true, false}) {
        mesh.owned_cells = mesh.cell_count();
        for (int cell = 0; cell < form.cell_count(); ++cell) {
            if (form.owns_cell(cell) == own) {
                mesh.cell_ids.push_back(form.cell_ids[cell]);
                for (const int node : form.cell(cell)) {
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

int DividedForm::side_with(std::int64_t id) const {
    return 3 * place_among(cell_ids, id / 3) + static_cast<int>(id % 3);
}

Border::Border(const DividedForm& form) : form_(form), wanted_by_(form.ranks.size()) {
    for (int cell = 0; cell < form.cell_count() && form.ranks.size() > 1; ++cell) {
        for (const int other : form.cell(cell)) {
            if (!form.owns_node(other)) {
                std::ranges::copy_if(form.cell(cell),
                                     std::back_inserter(wanted_by_[form.owners[other]]),
                                     [&](int node) { return form.owns_node(node); });
            }
        }
    }
    // Both ranks then list these nodes in the order of their ids, so no id need be sent.
    for (std::vector<int>& nodes : wanted_by_) {
        std::ranges::sort(nodes);
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    }
}

void update_ghost_nodes(DividedForm& form) {
    const Border border(form);
    border.update_ghosts(form.held.shape.points);
    border.update_ghosts(form.held.values, form.held.width);
}

std::vector<int> nodes_in_mesh_order(const DividedForm& form) {
    std::vector<int> nodes(form.node_count());
    std::iota(nodes.begin(), nodes.end(), 0);
    const auto ghosts = std::stable_partition(nodes.begin(), nodes.end(),
                                              [&](int node) { return form.owns_node(node); });
    std::ranges::stable_sort(ghosts, nodes.end(), {}, [&](int node) { return form.owners[node]; });
    return nodes;
}

Mesh mesh_of(const DividedForm& form) {
    Mesh mesh{form.ranks, form.dimension(), form.total_nodes, form.total_cells};
    mesh.owned_nodes = static_cast<int>(std::ranges::count(form.owners, form.ranks.rank()));
    const std::vector<int> order = nodes_in_mesh_order(form);
    const std::int64_t first_row = form.ranks.sum_before(mesh.owned_nodes);
    std::vector<int> places(order.size());
    std::vector<std::int64_t> rows(order.size());
    for (int place = 0; place < form.node_count(); ++place) {
        places[order[place]] = place;
        rows[order[place]] = first_row + place;
    }
    Border(form).update_ghosts(rows);
    mesh.points.reserve(order.size());
    mesh.node_ids.reserve(order.size());
    mesh.rows.reserve(order.size());
    for (const int node : order) {
        mesh.points.push_back(form.held.shape.points[node]);
        mesh.node_ids.push_back(form.node_ids[node]);
        mesh.rows.push_back(rows[node]);
    }
    copy_cells_to_mesh(form, places, mesh);
    return mesh;
}

std::vector<double> own_values(const DividedForm& form) {
    std::vector<double> values;
    values.reserve(form.held.values.size());
    for (int node = 0; node < form.node_count(); ++node) {
        if (form.owns_node(node)) {
            values.insert(values.end(), form.held.row(node).begin(), form.held.row(node).end());
        }
    }
    return values;
}

bool take_nodes(const OwnNodes& own, DividedForm& form) {
    const std::size_t count = std::ranges::count(form.owners, form.ranks.rank());
    const std::size_t width = form.held.width;
    const auto all_finite = [](const double* numbers, std::size_t size) {
        return std::all_of(numbers, numbers + size, [](double one) { return std::isfinite(one); });
    };
    if (!form.ranks.all(all_finite(reinterpret_cast<const double*>(own.points.data()), 3 * count) &&
                        all_finite(own.values.data(), width * count))) {
        return false;
    }
    std::size_t place = 0;
    for (int node = 0; node < form.node_count(); ++node) {
        if (form.owns_node(node)) {
            form.held.shape.points[node] = own.points[place];
            std::copy_n(own.values.data() + place * width, width, form.held.row(node).begin());
            ++place;
        }
    }
    update_ghost_nodes(form);
    return true;
}

}  // namespace morphogen
