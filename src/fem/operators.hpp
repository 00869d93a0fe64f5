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

    std::vector<int> row_starts;
    std::vector<int> columns;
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
