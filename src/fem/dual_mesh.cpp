#include "fem/dual_mesh.hpp"

#include <cmath>

#include "mesh/simplex.hpp"

namespace morphogen {
namespace {

Point by_axis(const Point& first, const Point& second) {
    return {first.x * second.x, first.y * second.y, first.z * second.z};
}

template <class T>
void keep_only(const std::vector<bool>& is_kept, std::vector<T>& items) {
    std::vector<T> kept;
    for (std::size_t at = 0; at < items.size(); ++at) {
        if (is_kept[at]) {
            kept.push_back(items[at]);
        }
    }
    items = std::move(kept);
}

/// The one axis along which it runs, or -1.
int axis_of(const Point& span) {
    for (int axis = 0; axis < 3; ++axis) {
        if (span[axis] * span[axis] > (1 - 1e-14) * squared(span)) {
            return axis;
        }
    }
    return -1;
}

}  // namespace

DualMesh::DualMesh(const Operators& operators, std::span<const Point> points, bool move,
                   const BoundaryPart* part)
    : dimension(operators.mesh.dimension - (part != nullptr ? 1 : 0)), operators_(operators) {
    if (part != nullptr) {
        facets_ = boundary_facets(operators.mesh, *part);
    }
    list_edges();
    measure(points);
    if (!move && !facets_ && operators.has_square_nodes) {
        simplify_if_aligned();
    }
}

std::size_t DualMesh::piece_count() const {
    return facets_ ? facets_->size() : operators_.mesh.cell_count();
}

std::array<int, 4> DualMesh::corners_of(std::size_t piece) const {
    std::array<int, 4> corners{};
    if (facets_) {
        std::ranges::copy(nodes_of(operators_.mesh, (*facets_)[piece]), corners.begin());
    } else {
        std::ranges::copy(operators_.mesh.cell(static_cast<int>(piece)), corners.begin());
    }
    return corners;
}

void DualMesh::list_edges() {
    const Sparsity& sparsity = operators_.sparsity;
    const int owned = operators_.mesh.owned_nodes;
    edge_of_slot_.assign(sparsity.columns.size(), -1);
    for (std::size_t piece = 0; piece < piece_count(); ++piece) {
        const std::array corners = corners_of(piece);
        for (const int first : std::span(corners).first(dimension + 1)) {
            for (const int second : std::span(corners).first(dimension + 1)) {
                if (first < second && first < owned) {
                    edge_of_slot_[sparsity.slot_of(first, second)] = 0;
                }
            }
        }
    }
    for (int node = 0; node < owned; ++node) {
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            if (const int other = sparsity.columns[slot]; edge_of_slot_[slot] == 0) {
                edge_of_slot_[slot] = static_cast<int>(edges.size());
                edges.push_back({node, other});
                slots.push_back({slot, other < owned ? sparsity.slot_of(other, node) : -1});
            }
        }
    }
}

template <int Dimension>
void DualMesh::add_piece(std::span<const int> corners, std::span<const Point> points) {
    const Mesh& mesh = operators_.mesh;
    std::array<Point, Dimension> sides{};
    for (int side = 0; side < Dimension; ++side) {
        sides[side] = span_between(mesh, points, corners[0], corners[side + 1]);
    }
    const Simplex<Dimension> simplex(sides);
    const double share = simplex.size / (Dimension + 1);
    for (int one = 0; one <= Dimension; ++one) {
        if (corners[one] >= mesh.owned_nodes) {
            continue;
        }
        sizes[corners[one]] += share;
        for (int other = 0; other <= Dimension; ++other) {
            if (corners[one] < corners[other]) {
                const int edge =
                    edge_of_slot_[operators_.sparsity.slot_of(corners[one], corners[other])];
                const Point& of_first = simplex.gradients[one];
                const Point& of_second = simplex.gradients[other];
                faces[edge] = faces[edge] + share * (of_second - of_first);
                axis_weights[edge] =
                    axis_weights[edge] - simplex.size * by_axis(of_first, of_second);
                slopes[edge] = {slopes[edge][0] + share * of_second,
                                slopes[edge][1] - share * of_first};
            }
        }
    }
}

void DualMesh::add_outward(const Facet& facet, std::span<const Point> points) {
    const Mesh& mesh = operators_.mesh;
    const Point share = with_dimension(mesh.dimension, [&](auto of_cell) {
        const Simplex<of_cell()> cell(edges_of<of_cell()>(mesh, facet.cell, points));
        return -cell.size * cell.gradients[facet.opposite];
    });
    for (const int node : nodes_of(mesh, facet)) {
        if (node >= 0 && node < mesh.owned_nodes) {
            const double girth = girth_at(mesh, points[node].x);
            outward[node] = outward[node] + girth * share;
            sizes[node] += dimension == 0 ? girth : 0;
        }
    }
}

void DualMesh::measure(std::span<const Point> points) {
    const Mesh& mesh = operators_.mesh;
    faces.assign(edges.size(), {});
    axis_weights.assign(edges.size(), {});
    slopes.assign(edges.size(), {});
    sizes.assign(mesh.node_count(), 0);
    outward.assign(facets_ ? mesh.node_count() : 0, {});
    for (std::size_t piece = 0; piece < piece_count(); ++piece) {
        if (dimension > 0) {
            with_dimension(dimension,
                           [&](auto own) { add_piece<own()>(corners_of(piece), points); });
        }
        if (facets_) {
            add_outward((*facets_)[piece], points);
        }
    }
    spans.resize(edges.size());
    weights.resize(edges.size());
    for (std::size_t edge = 0; edge < edges.size(); ++edge) {
        const auto [first, second] = edges[edge];
        spans[edge] = span_between(mesh, points, first, second);
        weights[edge] = dot(axis_weights[edge], {1, 1, 1});
        slopes[edge] = {slopes[edge][0] / sizes[first],
                        second < mesh.owned_nodes ? slopes[edge][1] / sizes[second] : Point{}};
    }
    if (!facets_) {
        adopt_operators();
    }
    per_size.resize(sizes.size());
    std::ranges::transform(sizes, per_size.begin(),
                           [](double size) { return size > 0 ? 1 / size : 0; });
}

/// Where a node's volume is the region nearest to it, the faces stand square on the edges.
void DualMesh::adopt_operators() {
    std::ranges::copy(operators_.node_sizes, sizes.begin());
    if (dimension > 1 && !operators_.has_square_nodes) {
        return;
    }
    for (std::size_t edge = 0; edge < edges.size(); ++edge) {
        weights[edge] = -operators_.stiffness[slots[edge][0]];
        faces[edge] = weights[edge] * spans[edge];
        if (axis_of(spans[edge]) >= 0) {
            axis_weights[edge] = by_axis(faces[edge], spans[edge]) / squared(spans[edge]);
        }
    }
}

/// On a grid along the axes the diagonals carry nothing, and a gradient is best taken without them.
void DualMesh::simplify_if_aligned() {
    const Mesh& mesh = operators_.mesh;
    std::vector<bool> carries(edges.size());
    std::vector<Point> reach(mesh.node_count());
    bool is_aligned = true;
    for (std::size_t edge = 0; edge < edges.size(); ++edge) {
        const auto [first, second] = edges[edge];
        carries[edge] = std::abs(weights[edge]) >
                        1e-11 * operators_.stiffness[operators_.sparsity.diagonals[first]];
        const int axis = axis_of(spans[edge]);
        is_aligned = is_aligned && (!carries[edge] || (axis >= 0 && axis < dimension));
        for (const int node : {first, second}) {
            reach[node] =
                reach[node] + (carries[edge] ? by_axis(faces[edge], spans[edge]) : Point{});
        }
    }
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        const double least = 1e-3 * sizes[node];
        is_aligned = is_aligned && reach[node].x > least && reach[node].y > least &&
                     (dimension < 3 || reach[node].z > least);
    }
    if (!mesh.ranks.all(is_aligned)) {
        return;
    }
    for (std::size_t edge = 0; edge < edges.size(); ++edge) {
        if (const int axis = axis_of(spans[edge]); carries[edge]) {
            slopes[edge] = {faces[edge] / reach[edges[edge].first][axis],
                            faces[edge] / reach[edges[edge].second][axis]};
        }
    }
    const auto keep = [&](auto&... lists) { (keep_only(carries, lists), ...); };
    keep(edges, slots, spans, faces, weights, axis_weights, slopes);
    edge_of_slot_ = {};
}

void DualMesh::find_gradients(const double* values, std::vector<Point>& gradients) const {
    gradients.assign(sizes.size(), {});
    for (std::size_t edge = 0; edge < edges.size(); ++edge) {
        const auto [first, second] = edges[edge];
        const double difference = values[second] - values[first];
        gradients[first] = gradients[first] + difference * slopes[edge][0];
        gradients[second] = gradients[second] + difference * slopes[edge][1];
    }
}

}  // namespace morphogen
