#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "fem/boundary_facets.hpp"
#include "fem/operators.hpp"

namespace morphogen {

/// A mesh, or a part of its boundary, as finite volumes: each node has a size, and each edge
/// crosses the face between two nodes' volumes. What flows along an edge leaves one and enters the
/// other.
///
/// Like Operators, it does not follow uniform growth.
class DualMesh {
public:
    /// Of the whole mesh, or of a part of its boundary. `operators` must be assembled for `points`,
    /// and outlive this. Only if the nodes `move` may `measure` be called. Collective.
    DualMesh(const Operators& operators, std::span<const Point> points, bool move,
             const BoundaryPart* part = nullptr);

    /// After the operators have been assembled again.
    void measure(std::span<const Point> points);

    /// Sets the gradient of `values`, which include ghosts, at each own node.
    void find_gradients(const double* values, std::vector<Point>& gradients) const;

    /// The first is an own node, and the second may be a ghost.
    struct Edge {
        int first;
        int second;
    };

    int dimension;
    std::vector<Edge> edges;

    // For each edge.
    std::vector<std::array<int, 2>> slots;  ///< in the rows of its two nodes; -1 for a ghost's
    std::vector<Point> spans;               ///< from the first node to the second
    std::vector<Point> faces;               ///< the face's normal times its size
    std::vector<double> weights;            ///< minus the stiffness, which makes them conductances
    std::vector<Point> axis_weights;        ///< each axis' part of those
    /// What the difference along it adds to the gradient at each of its nodes.
    std::vector<std::array<Point, 2>> slopes;

    // For each node. They are 0 for ghosts, and off the part.
    std::vector<double> sizes;
    std::vector<double> per_size;
    std::vector<Point> outward;  ///< of a part: its normal times the node's size

private:
    /// The corners of a cell, or of a facet.
    std::array<int, 4> corners_of(std::size_t piece) const;
    std::size_t piece_count() const;
    void list_edges();
    template <int Dimension>
    void add_piece(std::span<const int> corners, std::span<const Point> points);
    void add_outward(const Facet& facet, std::span<const Point> points);
    void adopt_operators();
    void simplify_if_aligned();

    const Operators& operators_;
    std::optional<std::vector<Facet>> facets_;
    std::vector<int> edge_of_slot_;
};

}  // namespace morphogen
