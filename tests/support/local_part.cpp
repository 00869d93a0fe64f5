#include "support/local_part.hpp"

#include <numeric>
#include <tuple>

#include "mesh/regions.hpp"

namespace morphogen {
namespace {

void bisect(std::span<const Point> points, std::vector<int>& order, int parts, int first_part,
            int end_part) {
    if (end_part - first_part < 2) {
        return;
    }
    const auto start_of = [&](int part) {
        return order.begin() + even_share(std::ssize(order), parts, part).begin;
    };
    std::vector<Point> inside;
    std::transform(start_of(first_part), start_of(end_part), std::back_inserter(inside),
                   [&](int index) { return points[index]; });
    const int axis = box_around(inside).longest_axis();
    const int middle_part = (first_part + end_part) / 2;
    std::nth_element(start_of(first_part), start_of(middle_part), start_of(end_part),
                     [&](int first, int second) {
                         return std::tie(points[first][axis], first) <
                                std::tie(points[second][axis], second);
                     });
    bisect(points, order, parts, first_part, middle_part);
    bisect(points, order, parts, middle_part, end_part);
}

std::vector<int> partition_points(std::span<const Point> points, int parts) {
    std::vector<int> order(points.size());
    std::iota(order.begin(), order.end(), 0);
    bisect(points, order, parts, 0, parts);
    return order;
}

/// Deals the nodes to the ranks, and numbers their rows.
class Ownership {
public:
    Ownership(std::span<const Point> places, const Communicator& ranks)
        : own_rows_(ranks.share_of(std::ssize(places))), rows_(places.size()) {
        node_in_row_ = partition_points(places, ranks.size());
        for (int rank = 0; rank < ranks.size(); ++rank) {
            const IndexRange share = even_share(std::ssize(rows_), ranks.size(), rank);
            std::sort(node_in_row_.begin() + share.begin, node_in_row_.begin() + share.end);
        }
        for (int row = 0; row < std::ssize(rows_); ++row) {
            rows_[node_in_row_[row]] = row;
        }
    }

    IndexRange own_rows() const { return own_rows_; }
    int row_of(int node) const { return rows_[node]; }
    int node_in(std::int64_t row) const { return node_in_row_[row]; }
    bool is_mine(int node) const {
        return own_rows_.begin <= rows_[node] && rows_[node] < own_rows_.end;
    }

private:
    IndexRange own_rows_;
    std::vector<int> rows_;
    std::vector<int> node_in_row_;
};

}  // namespace

Mesh local_part(const CellList& whole, const Communicator& ranks) {
    const int per_cell = whole.dimension + 1;
    Mesh mesh{ranks, whole.dimension, std::ssize(whole.points),
              std::ssize(whole.corners) / per_cell};
    const Ownership ownership(whole.points, ranks);
    const auto corners_of = [&](std::int64_t cell) {
        return std::span(whole.corners).subspan(cell * per_cell, per_cell);
    };

    std::vector<std::int64_t> others_cells;
    std::vector<std::int64_t> ghost_rows;
    for (std::int64_t cell = 0; cell < mesh.total_cells; ++cell) {
        const auto corners = corners_of(cell);
        if (std::any_of(corners.begin(), corners.end(),
                        [&](int node) { return ownership.is_mine(node); })) {
            (ownership.is_mine(corners[0]) ? mesh.cell_ids : others_cells).push_back(cell);
            for (const int node : corners) {
                ghost_rows.insert(ghost_rows.end(), ownership.is_mine(node) ? 0 : 1,
                                  ownership.row_of(node));
            }
        }
    }
    mesh.owned_cells = mesh.cell_count();
    mesh.cell_ids.insert(mesh.cell_ids.end(), others_cells.begin(), others_cells.end());

    mesh.owned_nodes = static_cast<int>(ownership.own_rows().size());
    mesh.rows = ids_in(ownership.own_rows());
    std::sort(ghost_rows.begin(), ghost_rows.end());
    std::unique_copy(ghost_rows.begin(), ghost_rows.end(), std::back_inserter(mesh.rows));

    std::vector<std::int32_t> local(whole.points.size());
    for (const std::int64_t row : mesh.rows) {
        local[ownership.node_in(row)] = mesh.node_count();
        mesh.node_ids.push_back(ownership.node_in(row));
        mesh.points.push_back(whole.points[ownership.node_in(row)]);
    }
    for (const std::int64_t cell : mesh.cell_ids) {
        for (const int node : corners_of(cell)) {
            mesh.corners.push_back(local[node]);
        }
    }
    return mesh;
}

}  // namespace morphogen
