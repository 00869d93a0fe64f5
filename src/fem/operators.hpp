#pragma once

#include <span>
#include <vector>

#include "fem/mesh.hpp"

namespace morphogen {

/// Which nodes neighbour each own node (itself included), as compressed rows. A position in
/// `columns` is called a slot. Within a row, own nodes come before ghosts.
struct Sparsity {
    explicit Sparsity(const Mesh& mesh);

    int slot_of(int row, int column) const;

    /// Clears all but the diagonal from the rows and columns of the nodes (ghosts too) that are
    /// held. That suits a system for changes, which are zero there, and keeps it symmetric.
    template <class IsHeld>
    void decouple(const IsHeld& is_held, std::span<double> entries) const {
        const auto owned_nodes = static_cast<int>(diagonals.size());
        for (int node = 0; node < owned_nodes; ++node) {
            const bool row_is_held = is_held(node);
            if (!row_is_held && columns[row_starts[node + 1] - 1] < owned_nodes) {
                continue;  // any held neighbour is an own node, and clears its own column
            }
            for (int slot = row_starts[node]; slot < row_starts[node + 1]; ++slot) {
                const int neighbour = columns[slot];
                if (neighbour != node && (row_is_held || is_held(neighbour))) {
                    entries[slot] = 0;
                }
                if (row_is_held && neighbour < owned_nodes && !is_held(neighbour)) {
                    entries[slot_of(neighbour, node)] = 0;
                }
            }
        }
    }

    std::vector<int> row_starts;
    std::vector<int> columns;
    std::vector<int> diagonals;  ///< the slot of each row's own node
    /// For each cell and each pair of its corners; -1 in the rows of ghosts.
    std::vector<int> cell_slots;
};

/// The P1 finite-element matrices of a mesh, one value for each slot. With hat functions f:
class Operators {
public:
    /// `mesh` must outlive this.
    explicit Operators(const Mesh& mesh);

    /// Sets all of the below for nodes at `points`. Without velocities, `advection` is zero.
    void assemble(std::span<const Point> points, std::span<const Point> velocities = {});

    /// Adds `factor` times the integral of c f_i f_j to `entries`, for c given at the nodes.
    void add_weighted_mass(double factor, std::span<const double> weights,
                           std::span<double> entries) const;

    /// One row of the stiffness times `values`, which include ghosts.
    template <class Values>
    double outflow(int node, const Values& values) const {
        double sum = 0;
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            sum += stiffness[slot] * values[sparsity.columns[slot]];
        }
        return sum;
    }

    const Mesh& mesh;
    const Sparsity sparsity;
    std::vector<double> mass;        ///< integral of f_i f_j
    std::vector<double> stiffness;   ///< integral of grad f_i . grad f_j
    std::vector<double> advection;   ///< integral of f_i (velocity . grad f_j)
    std::vector<double> node_sizes;  ///< integral of f_i, for own nodes
    std::vector<double> cell_sizes;

private:
    template <int Dimension>
    void add_cell(int cell, std::span<const Point> points, std::span<const Point> velocities);
};

}  // namespace morphogen
