#include "fem/operators.hpp"

#include <numeric>

#include "fem/simplex.hpp"

namespace morphogen {
namespace {

/// For each own node, the corners of all the cells around it, with repeats.
std::pair<std::vector<std::size_t>, std::vector<int>> nodes_around(const Mesh& mesh) {
    std::vector<std::size_t> starts(mesh.owned_nodes + 1);
    for (const int node : mesh.corners) {
        if (node < mesh.owned_nodes) {
            starts[node + 1] += mesh.corners_per_cell();
        }
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<int> nodes(starts.back());
    std::vector<std::size_t> next = starts;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        const auto corners = mesh.cell(cell);
        for (const int node : corners) {
            if (node < mesh.owned_nodes) {
                std::copy(corners.begin(), corners.end(), &nodes[next[node]]);
                next[node] += corners.size();
            }
        }
    }
    return {std::move(starts), std::move(nodes)};
}

template <int Dimension>
void add_weighted_cells(const Operators& operators, double factor, std::span<const double> weights,
                        std::span<double> entries) {
    constexpr int corners = Dimension + 1;
    const double scale = factor / (corners * (corners + 1) * (corners + 2));
    const int* nodes = operators.mesh.corners.data();
    const int* slots = operators.sparsity.cell_slots.data();
    for (const double size : operators.cell_sizes) {
        std::array<double, corners> part{};
        double sum = 0;
        for (int corner = 0; corner < corners; ++corner) {
            part[corner] = scale * size * weights[nodes[corner]];
            sum += part[corner];
        }
        for (int row = 0; row < corners; ++row, slots += corners) {
            for (int column = 0; column < corners && slots[0] >= 0; ++column) {
                entries[slots[column]] +=
                    (row == column ? 2 : 1) * (sum + (part[row] + part[column]));
            }
        }
        nodes += corners;
    }
}

}  // namespace

Sparsity::Sparsity(const Mesh& mesh) : row_starts{0} {
    auto [starts, around] = nodes_around(mesh);
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        int* first = around.data() + starts[node];
        int* end = around.data() + starts[node + 1];
        std::sort(first, end);
        columns.insert(columns.end(), first, std::unique(first, end));
        row_starts.push_back(static_cast<int>(columns.size()));
    }
    columns.shrink_to_fit();

    for (int node = 0; node < mesh.owned_nodes; ++node) {
        diagonals.push_back(slot_of(node, node));
    }
    cell_slots.reserve(mesh.corners.size() * mesh.corners_per_cell());
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        for (const int row : mesh.cell(cell)) {
            for (const int column : mesh.cell(cell)) {
                cell_slots.push_back(row < mesh.owned_nodes ? slot_of(row, column) : -1);
            }
        }
    }
}

int Sparsity::slot_of(int row, int column) const {
    int slot = row_starts[row];
    for (int at = slot; at < row_starts[row + 1]; ++at) {
        slot += columns[at] < column ? 1 : 0;  // quicker than a search, having no branch
    }
    return slot;
}

Operators::Operators(const Mesh& mesh)
    : mesh(mesh), sparsity(mesh), cell_sizes(mesh.cell_count()) {}

template <int Dimension>
void Operators::add_cell(int cell, std::span<const Point> points,
                         std::span<const Point> velocities) {
    constexpr int corners = Dimension + 1;
    const Simplex<Dimension> simplex(edges_of<Dimension>(mesh, cell, points));
    const auto nodes = mesh.cell(cell);
    const double overlap = simplex.size / (corners * (corners + 1));
    cell_sizes[cell] = simplex.size;

    Point velocity_sum{};
    for (int corner = 0; corner < corners && !velocities.empty(); ++corner) {
        velocity_sum = add_scaled(velocity_sum, 1, velocities[nodes[corner]]);
    }
    for (int row = 0; row < corners; ++row) {
        if (nodes[row] >= mesh.owned_nodes) {
            continue;
        }
        node_sizes[nodes[row]] += simplex.size / corners;
        const int* slots = &sparsity.cell_slots[(std::size_t{1} * cell * corners + row) * corners];
        for (int column = 0; column < corners; ++column) {
            const Point& gradient = simplex.gradients[column];
            mass[slots[column]] += (row == column ? 2 : 1) * overlap;
            stiffness[slots[column]] += simplex.size * dot(simplex.gradients[row], gradient);
        }
        for (int column = 0; column < corners && !velocities.empty(); ++column) {
            const Point flow = add_scaled(velocity_sum, 1, velocities[nodes[row]]);
            advection[slots[column]] += overlap * dot(flow, simplex.gradients[column]);
        }
    }
}

void Operators::assemble(std::span<const Point> points, std::span<const Point> velocities) {
    for (auto* entries : {&mass, &stiffness, &advection}) {
        entries->assign(sparsity.columns.size(), 0);
    }
    node_sizes.assign(mesh.owned_nodes, 0);
    with_dimension(mesh.dimension, [&](auto dimension) {
        for (int cell = 0; cell < mesh.cell_count(); ++cell) {
            add_cell<dimension()>(cell, points, velocities);
        }
    });
}

void Operators::add_weighted_mass(double factor, std::span<const double> weights,
                                  std::span<double> entries) const {
    with_dimension(mesh.dimension, [&](auto dimension) {
        add_weighted_cells<dimension()>(*this, factor, weights, entries);
    });
}

}  // namespace morphogen
