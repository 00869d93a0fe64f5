#include "measure/pattern/mesh_canvas.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "mesh/regions.hpp"
#include "mesh/simplex.hpp"

namespace morphogen::patterns {
namespace {

// Means over all directions, in 1, 2 and 3 dimensions.
constexpr std::array mean_cosine{1.0, 2 / std::numbers::pi, 0.5};
constexpr std::array mean_fourth_power_of_cosine{1.0, 3.0 / 8, 0.2};

}  // namespace

MeshCanvas::MeshCanvas(const Mesh& mesh, std::span<const Point> points)
    : Canvas(mesh.ranks, mesh.owned_nodes, std::span(mesh.rows).subspan(mesh.owned_nodes)),
      edges_(mesh.owned_nodes),
      sizes_(mesh.owned_nodes),
      cells_around_(mesh.owned_nodes) {
    with_dimension(mesh.dimension, [&](auto dimension) {
        for (int cell = 0; cell < mesh.cell_count(); ++cell) {
            add_cell<dimension()>(mesh, cell, points);
        }
    });
    for (int node = 0; node < own_nodes(); ++node) {
        for (Edge& edge : edges_[node]) {
            edge.slope = edge.slope / sizes_[node];
        }
    }
    const Box box = box_of_all_ranks(points, ranks());
    const Point sides = box.high - box.low;
    geometry_.dimension = mesh.dimension;
    geometry_.nodes = mesh.total_nodes;
    geometry_.size = ranks().sum(std::reduce(sizes_.begin(), sizes_.end()));
    geometry_.extent =
        std::max({sides.x, sides.y, sides.z, std::pow(geometry_.size, 1.0 / mesh.dimension)});
    geometry_.spacing = effective_spacing();
    geometry_.shortest_wavelength = 3 * geometry_.spacing;
    weigh_down_slivers();
    pack_laplacian();
    const double total = ranks().sum(std::reduce(sizes_.begin(), sizes_.end()));
    std::ranges::transform(sizes_, shares_.begin(), [&](double size) { return size / total; });
    geometry_.has_edge = mean([&](int node) { return edge_at(node) > 0 ? 1 : 0; }) > 0;
}

template <int Dimension>
void MeshCanvas::add_cell(const Mesh& mesh, int cell, std::span<const Point> points) {
    const auto corners = mesh.cell(cell);
    const auto sides = edges_of<Dimension>(mesh, cell, points);
    const Simplex<Dimension> simplex(sides);
    const double corner_size = simplex.size / (Dimension + 1);
    const auto place = [&](int corner) { return corner == 0 ? Point{} : sides[corner - 1]; };
    for (int from = 0; from <= Dimension; ++from) {
        if (corners[from] >= own_nodes()) {
            continue;
        }
        sizes_[corners[from]] += corner_size;
        ++cells_around_[corners[from]];
        std::vector<Edge>& edges = edges_[corners[from]];
        for (int step = 1; step <= Dimension; ++step) {
            const int to = (from + step) % (Dimension + 1);
            auto edge = std::ranges::find(edges, corners[to], &Edge::to);
            if (edge == edges.end()) {
                edge = edges.insert(edge, Edge{corners[to], 0, place(to) - place(from), {}});
            }
            edge->conductance -= simplex.size * dot(simplex.gradients[from], simplex.gradients[to]);
            edge->slope = edge->slope + corner_size * simplex.gradients[to];
        }
    }
}

double MeshCanvas::effective_spacing() const {
    std::vector<double> squares(own_nodes());
    double logarithms = 0;
    for (int node = 0; node < own_nodes(); ++node) {
        for (const Edge& edge : edges_[node]) {
            squares[node] += edge.conductance * squared(edge.span) * squared(edge.span);
        }
        squares[node] *= mean_fourth_power_of_cosine[geometry_.dimension - 1] / (2 * sizes_[node]);
        logarithms += sizes_[node] * std::log(std::abs(squares[node]) + 1e-100);
    }
    // One long sliver would outweigh all other cells.
    const double limit = 4 * std::exp(ranks().sum(logarithms) / geometry_.size);
    double sum = 0;
    for (int node = 0; node < own_nodes(); ++node) {
        sum += sizes_[node] * std::min(std::abs(squares[node]), limit);
    }
    return std::sqrt(ranks().sum(sum) / geometry_.size);
}

/// The work grows with the largest eigenvalue, which one sliver of a cell can make huge. Making
/// such nodes heavier brings it down, and all that is added is a thousandth of the mesh's size.
void MeshCanvas::weigh_down_slivers() {
    std::vector<double> stiffness(own_nodes());
    double bound = 0;
    for (int node = 0; node < own_nodes(); ++node) {
        for (const Edge& edge : edges_[node]) {
            stiffness[node] += 2 * std::abs(edge.conductance);
        }
        bound = std::max(bound, stiffness[node] / sizes_[node]);
    }
    const auto size_added_for = [&](double lower_bound) {
        double added = 0;
        for (int node = 0; node < own_nodes(); ++node) {
            added += std::max(0.0, stiffness[node] / lower_bound - sizes_[node]);
        }
        return ranks().sum(added);
    };
    bound = ranks().max(bound);
    while (size_added_for(bound / 2) < 1e-3 * geometry_.size) {
        bound /= 2;
    }
    for (int node = 0; node < own_nodes(); ++node) {
        sizes_[node] = std::max(sizes_[node], stiffness[node] / bound);
    }
    geometry_.eigenvalue_bound = bound;
}

void MeshCanvas::pack_laplacian() {
    for (int node = 0; node < own_nodes(); ++node) {
        for (const Edge& edge : edges_[node]) {
            if (edge.conductance != 0) {
                columns_.push_back(edge.to);
                weights_.push_back(edge.conductance / sizes_[node]);
            }
        }
        row_ends_.push_back(static_cast<int>(columns_.size()));
    }
}

void MeshCanvas::apply_laplacian(const Shades& shades, Shades& result) const {
    for (int node = 0, entry = 0; node < own_nodes(); ++node) {
        double outflow = 0;
        for (; entry < row_ends_[node]; ++entry) {
            outflow += weights_[entry] * (shades[node] - shades[columns_[entry]]);
        }
        result[node] = outflow;
    }
}

Vector3 MeshCanvas::gradient(const Shades& shades, int node) const {
    Vector3 sum;
    for (const Edge& edge : edges_[node]) {
        sum = sum + (shades[edge.to] - shades[node]) * edge.slope;
    }
    return sum;
}

Tensor MeshCanvas::projection(int node) const {
    Tensor gradients_of_coordinates{};
    for (const Edge& edge : edges_[node]) {
        for (int axis = 0; axis < 3; ++axis) {
            gradients_of_coordinates[axis] =
                gradients_of_coordinates[axis] + edge.span[axis] * edge.slope;
        }
    }
    return gradients_of_coordinates;
}

double MeshCanvas::edge_at(int node) const {
    // By Euler's formula, so many cells close around an inner node with this many neighbours.
    const auto neighbours = static_cast<int>(edges_[node].size());
    const std::array closed{2, neighbours, 2 * neighbours - 4};
    const bool is_open = cells_around_[node] < closed[geometry_.dimension - 1];
    return is_open ? std::pow(2 * sizes_[node], 1 - 1.0 / geometry_.dimension) : 0;
}

void MeshCanvas::list_neighbours(int node, std::vector<Neighbour>& neighbours) const {
    const double overcount = geometry_.dimension * mean_cosine[geometry_.dimension - 1];
    neighbours.clear();
    for (const Edge& edge : edges_[node]) {
        neighbours.push_back({edge.to, edge.conductance * norm(edge.span) / overcount});
    }
}

}  // namespace morphogen::patterns
