// A grid's cells are cut from squares or cubes, and the way they are cut must not show in the
// solution.

#include <optional>

#include "fem/operators.hpp"
#include "mesh/simplex.hpp"

namespace morphogen {
namespace {

/// The corner of a triangle that has a right angle, or -1.
int right_angle_of(const Simplex<2>& triangle) {
    for (int corner = 0; corner < 3; ++corner) {
        const Point& first = triangle.gradients[(corner + 1) % 3];
        const Point& second = triangle.gradients[(corner + 2) % 3];
        if (std::abs(dot(first, second)) < 1e-9 * std::sqrt(squared(first) * squared(second))) {
            return corner;
        }
    }
    return -1;
}

/// Each of a cube's six tetrahedra follows three of its edges, from one corner to the opposite one.
using Path = std::array<int, 4>;

std::optional<Path> path_through(const Mesh& mesh, std::span<const Point> points, int cell) {
    Path path{};
    std::ranges::copy(mesh.cell(cell), path.begin());
    std::ranges::sort(path);
    const auto are_square = [&](int first, int second) {
        const Point one = span_between(mesh, points, path[first], path[first + 1]);
        const Point other = span_between(mesh, points, path[second], path[second + 1]);
        return std::pow(dot(one, other), 2) < 1e-18 * squared(one) * squared(other);
    };
    do {
        if (path[0] < path[3] && are_square(0, 1) && are_square(1, 2) && are_square(0, 2)) {
            return path;
        }
    } while (std::ranges::next_permutation(path).found);
    return std::nullopt;
}

/// One for each cell, or none unless the cells make up whole cubes.
std::optional<std::vector<Path>> paths_of_cubes(const Operators& operators,
                                                std::span<const Point> points) {
    const Mesh& mesh = operators.mesh;
    std::vector<Path> paths;
    std::vector<std::uint8_t> around_diagonal(operators.sparsity.columns.size());
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        const std::optional<Path> path = path_through(mesh, points, cell);
        if (!path) {
            return std::nullopt;
        }
        paths.push_back(*path);
        if (path->front() < mesh.owned_nodes) {
            ++around_diagonal[operators.sparsity.slot_of(path->front(), path->back())];
        }
    }
    const bool are_whole =
        std::ranges::all_of(around_diagonal, [](int count) { return count % 6 == 0; });
    return are_whole ? std::optional(std::move(paths)) : std::nullopt;
}

/// Gives each corner of a cube an eighth of it, and each edge a quarter of its section. Collective.
bool share_cubes_evenly(Operators& operators, std::span<const Point> points) {
    const Mesh& mesh = operators.mesh;
    const auto paths = paths_of_cubes(operators, points);
    if (!mesh.ranks.all(paths.has_value())) {
        return false;
    }
    std::ranges::fill(operators.node_sizes, 0);
    std::ranges::fill(operators.stiffness, 0);
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        const Path& path = (*paths)[cell];
        const double size = operators.cell_sizes[cell];
        for (int step = 0; step < 4; ++step) {
            const int node = path[step];
            if (node >= mesh.owned_nodes) {
                continue;
            }
            operators.node_sizes[node] += size * (step == 0 || step == 3 ? 1 : 3) / 8;
            for (const int next : {step - 1, step + 1}) {
                if (0 <= next && next < 4) {
                    const double weight = size * (step + next == 3 ? 1.5 : 0.75) /
                                          squared(span_between(mesh, points, node, path[next]));
                    operators.stiffness[operators.sparsity.diagonals[node]] += weight;
                    operators.stiffness[operators.sparsity.slot_of(node, path[next])] -= weight;
                }
            }
        }
    }
    return true;
}

}  // namespace

void Operators::square_node_sizes(std::span<const Point> points) {
    if (mesh.dimension == 3) {
        has_square_nodes = share_cubes_evenly(*this, points);
        return;
    }
    std::vector<double> sizes(mesh.node_count());
    bool is_grid = mesh.dimension == 2;
    for (int cell = 0; is_grid && cell < mesh.cell_count(); ++cell) {
        const int right_angle = right_angle_of(Simplex<2>(edges_of<2>(mesh, cell, points)));
        is_grid = right_angle >= 0;
        for (int corner = 0; corner < 3; ++corner) {
            sizes[mesh.cell(cell)[corner]] += cell_sizes[cell] / (corner == right_angle ? 2 : 4);
        }
    }
    has_square_nodes = mesh.ranks.all(is_grid);
    if (has_square_nodes) {
        std::copy_n(sizes.begin(), mesh.owned_nodes, node_sizes.begin());
    }
}

}  // namespace morphogen
