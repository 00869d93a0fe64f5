#pragma once

#include <span>
#include <vector>

#include "fem/sparsity.hpp"
#include "mesh/mesh.hpp"

namespace morphogen {

/// Which mass matrix a scheme needs. The lumped one is `node_sizes`, and takes far less memory.
enum class Mass { consistent, lumped };

/// From one node to a neighbour, also across the seam of a periodic mesh.
Point span_between(const Mesh& mesh, std::span<const Point> points, int from, int to);

/// What a point of a line stands for: a circle or a sphere if its x is a radius, and otherwise 1.
double girth_at(const Mesh& mesh, double x);

/// The P1 finite-element matrices of a mesh, one value for each slot. With hat functions f:
class Operators {
public:
    /// `mesh` must outlive this.
    explicit Operators(const Mesh& mesh, Mass kind = Mass::consistent);

    /// Sets all of the below for nodes at `points`. Without velocities, `mesh_advection` is empty.
    void assemble(std::span<const Point> points, std::span<const Point> velocities = {});

    /// On a grid of rectangles cut into triangles, the integral of f_i depends on how the diagonals
    /// run. There this makes each node's size that of the region nearest to it. Collective.
    void square_node_sizes(std::span<const Point> points);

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
    std::vector<double> mass;            ///< integral of f_i f_j; empty if lumped
    std::vector<double> stiffness;       ///< integral of grad f_i . grad f_j
    std::vector<double> mesh_advection;  ///< integral of f_i (velocity . grad f_j)
    std::vector<double> node_sizes;      ///< integral of f_i, for own nodes
    std::vector<double> cell_sizes;
    /// Whether each node's size is that of the region nearest to it.
    bool has_square_nodes = false;

private:
    template <int Dimension>
    void add_cell(int cell, std::span<const Point> points, std::span<const Point> velocities);
    void add_shell(int cell, std::span<const Point> points, std::span<const Point> velocities);
    void remember_cell_slots();

    Mass kind_;
    /// For each cell and each pair of its corners; -1 in the rows of ghosts. Empty until they are
    /// needed a second time.
    std::vector<int> cell_slots_;
};

}  // namespace morphogen
