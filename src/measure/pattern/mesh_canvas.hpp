#pragma once

#include "measure/pattern/canvas.hpp"
#include "mesh/mesh.hpp"

namespace morphogen::patterns {

/// A mesh of any dimension, flat or curved, with the Laplacian of linear finite elements.
class MeshCanvas final : public Canvas {
public:
    /// The mesh's nodes are at `points`. Collective.
    MeshCanvas(const Mesh& mesh, std::span<const Point> points);

    void apply_laplacian(const Shades& shades, Shades& result) const override;
    Vector3 gradient(const Shades& shades, int node) const override;
    Tensor projection(int node) const override;
    double edge_at(int node) const override;
    void list_neighbours(int node, std::vector<Neighbour>& neighbours) const override;

private:
    /// From an own node to a neighbour.
    struct Edge {
        int to = 0;
        double conductance = 0;
        Vector3 span;
        /// The rise along the edge, times this, is its part of the node's gradient.
        Vector3 slope;
    };

    template <int Dimension>
    void add_cell(const Mesh& mesh, int cell, std::span<const Point> points);
    double effective_spacing() const;
    void weigh_down_slivers();
    void pack_laplacian();

    std::vector<std::vector<Edge>> edges_;
    std::vector<double> sizes_;  ///< of the own nodes
    std::vector<int> cells_around_;
    /// The edges again, node after node and without what the Laplacian does not need.
    std::vector<int> row_ends_;
    std::vector<int> columns_;
    std::vector<double> weights_;
};

}  // namespace morphogen::patterns
