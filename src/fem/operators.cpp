#include "fem/operators.hpp"

#include <numbers>

#include "mesh/simplex.hpp"

namespace morphogen {
namespace {

template <int Dimension>
void add_weighted_cells(const Operators& operators, const int* slots, double factor,
                        std::span<const double> weights, std::span<double> entries) {
    constexpr int corners = Dimension + 1;
    const double scale = factor / (corners * (corners + 1) * (corners + 2));
    const int* nodes = operators.mesh.corners.data();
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

Point span_between(const Mesh& mesh, std::span<const Point> points, int from, int to) {
    Point span = points[to] - points[from];
    for (int axis = 0; axis < 3; ++axis) {
        if (const double period = mesh.period[axis]; period > 0) {
            span[axis] -= period * std::round(span[axis] / period);
        }
    }
    return span;
}

double girth_at(const Mesh& mesh, double x) {
    return mesh.radial_power == 0 ? 1
                                  : 2 * mesh.radial_power * std::numbers::pi *
                                        std::pow(std::abs(x), mesh.radial_power);
}

Operators::Operators(const Mesh& mesh, Mass kind)
    : mesh(mesh), sparsity(mesh), cell_sizes(mesh.cell_count()), kind_(kind) {}

void Operators::remember_cell_slots() {
    cell_slots_.reserve(mesh.corners.size() * mesh.corners_per_cell());
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        for (const int row : mesh.cell(cell)) {
            for (const int column : mesh.cell(cell)) {
                cell_slots_.push_back(row < mesh.owned_nodes ? sparsity.slot_of(row, column) : -1);
            }
        }
    }
}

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
        velocity_sum = velocity_sum + velocities[nodes[corner]];
    }
    for (int row = 0; row < corners; ++row) {
        if (nodes[row] >= mesh.owned_nodes) {
            continue;
        }
        node_sizes[nodes[row]] += simplex.size / corners;
        const std::size_t first_pair = (std::size_t{1} * cell * corners + row) * corners;
        const Point flow = velocities.empty() ? Point{} : velocity_sum + velocities[nodes[row]];
        for (int column = 0; column < corners; ++column) {
            const int slot = cell_slots_.empty() ? sparsity.slot_of(nodes[row], nodes[column])
                                                 : cell_slots_[first_pair + column];
            const Point& gradient = simplex.gradients[column];
            stiffness[slot] += simplex.size * dot(simplex.gradients[row], gradient);
            if (kind_ == Mass::consistent) {
                mass[slot] += (row == column ? 2 : 1) * overlap;
            }
            if (!velocities.empty()) {
                mesh_advection[slot] += overlap * dot(flow, gradient);
            }
        }
    }
}

/// Each node has the exact volume up to the middle of the cell, and exchanges through the area
/// there.
void Operators::add_shell(int cell, std::span<const Point> points,
                          std::span<const Point> velocities) {
    const auto nodes = mesh.cell(cell);
    const auto volume_within = [&](double radius) {
        return girth_at(mesh, radius) * radius / (mesh.radial_power + 1);
    };
    const double middle = (points[nodes[0]].x + points[nodes[1]].x) / 2;
    const double area = girth_at(mesh, middle);
    cell_sizes[cell] = std::abs(points[nodes[1]].x - points[nodes[0]].x);
    for (const int end : {0, 1}) {
        const int node = nodes[end];
        const int other = nodes[1 - end];
        if (node >= mesh.owned_nodes) {
            continue;
        }
        const double volume = std::abs(volume_within(middle) - volume_within(points[node].x));
        const auto add = [&](std::vector<double>& entries, double own, double across) {
            if (!entries.empty()) {
                entries[sparsity.diagonals[node]] += own;
                entries[sparsity.slot_of(node, other)] += across;
            }
        };
        node_sizes[node] += volume;
        add(stiffness, area / cell_sizes[cell], -area / cell_sizes[cell]);
        add(mass, area * cell_sizes[cell] / 3, area * cell_sizes[cell] / 6);
        if (!velocities.empty()) {
            const double speed = (2 * velocities[node].x + velocities[other].x) / 3;
            const double advection = volume * speed / (points[other].x - points[node].x);
            add(mesh_advection, -advection, advection);
        }
    }
}

void Operators::assemble(std::span<const Point> points, std::span<const Point> velocities) {
    if (cell_slots_.empty() && (kind_ == Mass::consistent || !stiffness.empty())) {
        remember_cell_slots();
    }
    const std::size_t slots = sparsity.columns.size();
    stiffness.assign(slots, 0);
    mass.assign(kind_ == Mass::consistent ? slots : 0, 0);
    mesh_advection.assign(velocities.empty() ? 0 : slots, 0);
    node_sizes.assign(mesh.owned_nodes, 0);
    with_dimension(mesh.dimension, [&](auto dimension) {
        for (int cell = 0; cell < mesh.cell_count(); ++cell) {
            mesh.radial_power > 0 ? add_shell(cell, points, velocities)
                                  : add_cell<dimension()>(cell, points, velocities);
        }
    });
}

void Operators::add_weighted_mass(double factor, std::span<const double> weights,
                                  std::span<double> entries) const {
    with_dimension(mesh.dimension, [&](auto dimension) {
        add_weighted_cells<dimension()>(*this, cell_slots_.data(), factor, weights, entries);
    });
}

}  // namespace morphogen
