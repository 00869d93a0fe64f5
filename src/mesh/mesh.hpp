#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/communicator.hpp"
#include "core/placement.hpp"
#include "core/vector3.hpp"

namespace morphogen {

using Point = Vector3;

/// A whole mesh of segments, triangles or tetrahedra, held by one rank.
struct CellList {
    int dimension = 1;
    std::vector<Point> points;
    std::vector<int> corners;  ///< dimension + 1 for each cell
};

/// This rank's piece of a simplex mesh: its own nodes, every cell that touches one of them, and
/// those cells' other nodes (ghosts). That is enough to assemble its rows without communicating.
struct Mesh {
    Communicator ranks;
    int dimension = 1;
    std::int64_t total_nodes = 0;
    std::int64_t total_cells = 0;

    int owned_nodes = 0;  ///< they come first
    std::vector<Point> points{};
    /// The same on any rank count: for files and random numbers.
    std::vector<std::int64_t> node_ids{};
    /// Each node's row in PETSc's matrices. They ascend among own nodes, and among ghosts.
    std::vector<std::int64_t> rows{};

    int owned_cells = 0;  ///< they come first; each cell is owned by one rank
    std::vector<std::int32_t> corners{};
    std::vector<std::int64_t> cell_ids{};

    /// If this refines a coarser mesh: for each own node, the rows there of the two nodes that it
    /// lies between, or the same row twice.
    std::vector<std::array<std::int64_t, 2>> parents{};

    /// The length after which each axis repeats, or 0.
    Point period{};
    /// The cells with the highest ids, so many, join opposite edges and are not drawn.
    std::int64_t seam_cells = 0;
    /// On a line whose x stands for a radius: 1 in a cylinder, 2 in a sphere. Otherwise 0.
    int radial_power = 0;

    int node_count() const { return static_cast<int>(points.size()); }
    int cell_count() const { return static_cast<int>(cell_ids.size()); }
    int corners_per_cell() const { return dimension + 1; }
    std::span<const std::int32_t> cell(int index) const {
        return std::span(corners).subspan(static_cast<std::size_t>(index) * corners_per_cell(),
                                          corners_per_cell());
    }
};

/// Where values at the own nodes, `width` for each, belong in a checkpoint.
inline Rows own_rows(const Mesh& mesh, std::int64_t width) {
    return {mesh.total_nodes, std::span(mesh.node_ids).first(mesh.owned_nodes), width};
}

/// Copies values (`width` for each node) from `fine` to the own nodes of the mesh that it refines.
template <class T>
std::vector<T> inject(const Mesh& fine, const Mesh& coarse, std::span<const T> values, int width) {
    std::vector<T> result(static_cast<std::size_t>(coarse.owned_nodes) * width);
    for (int node = 0; node < fine.owned_nodes; ++node) {
        if (const auto [first, second] = fine.parents[node]; first == second) {
            std::copy_n(&values[node * width], width, &result[(first - coarse.rows[0]) * width]);
        }
    }
    return result;
}

}  // namespace morphogen
