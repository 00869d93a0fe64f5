#include "mesh/pictures/cut_grid.hpp"

#include <map>

namespace morphogen {
namespace {

/// In grid spacings. Below 0.35, moving all corners of half a square cannot turn it over.
constexpr double snapping_distance = 1.0 / 3;

class GridCutter {
public:
    explicit GridCutter(const OutlineOnGrid& outline) : outline_(outline) {}

    CellList cut() && {
        const BoxGrid& grid = outline_.grid();
        for (int row = 0; row <= grid.rows; ++row) {
            for (int column = 0; column <= grid.columns; ++column) {
                nodes_.push_back(placed(grid.node(column, row)));
            }
        }
        for (int row = 0; row < grid.rows; ++row) {
            for (int column = 0; column < grid.columns; ++column) {
                const int lower = row * (grid.columns + 1) + column;
                const int upper = lower + grid.columns + 1;
                add_inner_part({lower, lower + 1, upper + 1});
                add_inner_part({lower, upper + 1, upper});
            }
        }
        return std::move(mesh_);
    }

private:
    enum Side { outside = -1, on_outline = 0, inside = 1 };

    struct Node {
        Point position;
        Side side = on_outline;
        int number = -1;  ///< in the mesh, once a triangle uses it
    };

    Node placed(const Point& point) const {
        const auto nearest = outline_.nearest(point);
        if (nearest &&
            norm(nearest->position - point) < snapping_distance * outline_.grid().spacing()) {
            return {nearest->position, on_outline};
        }
        return {point, outline_.encloses(point) ? inside : outside};
    }

    /// The node where the outline crosses an edge.
    int crossing(int first, int second) {
        const auto [entry, is_new] =
            crossings_.try_emplace(std::minmax(first, second), nodes_.size());
        if (is_new) {
            Point in = nodes_[nodes_[first].side == inside ? first : second].position;
            Point out = nodes_[nodes_[first].side == inside ? second : first].position;
            for (int halving = 0; halving < 45; ++halving) {
                const Point middle = halfway(in, out);
                (outline_.encloses(middle) ? in : out) = middle;
            }
            nodes_.push_back({in});
        }
        return entry->second;
    }

    double quality(int a, int b, int c) const {
        return triangle_quality(nodes_[a].position, nodes_[b].position, nodes_[c].position);
    }

    /// For a triangle whose corners are all on the outline. A flat one has no area to speak of.
    bool is_worth_keeping(int a, int b, int c) const {
        const Point centre = (nodes_[a].position + nodes_[b].position + nodes_[c].position) / 3;
        return quality(a, b, c) > fair_quality && outline_.encloses(centre);
    }

    void add_inner_part(const std::array<int, 3>& triangle) {
        std::vector<int> part;
        bool reaches_inside = false;
        for (int corner = 0; corner < 3; ++corner) {
            const int node = triangle[corner];
            const int next = triangle[(corner + 1) % 3];
            reaches_inside = reaches_inside || nodes_[node].side == inside;
            if (nodes_[node].side != outside) {
                part.push_back(node);
            }
            if (nodes_[node].side * nodes_[next].side < 0) {
                part.push_back(crossing(node, next));
            }
        }
        if (part.size() == 4) {
            add_quadrilateral(part[0], part[1], part[2], part[3]);
        } else if (part.size() == 3 &&
                   (reaches_inside || is_worth_keeping(part[0], part[1], part[2]))) {
            add_triangle(part[0], part[1], part[2]);
        }
    }

    void add_quadrilateral(int a, int b, int c, int d) {
        const bool splits_from_a = std::min(quality(a, b, c), quality(a, c, d)) >=
                                   std::min(quality(a, b, d), quality(b, c, d));
        add_triangle(a, b, splits_from_a ? c : d);
        add_triangle(splits_from_a ? a : b, c, d);
    }

    void add_triangle(int a, int b, int c) {
        for (const int corner : {a, b, c}) {
            Node& node = nodes_[corner];
            if (node.number < 0) {
                node.number = static_cast<int>(mesh_.points.size());
                mesh_.points.push_back(node.position);
            }
            mesh_.corners.push_back(node.number);
        }
    }

    const OutlineOnGrid& outline_;
    std::vector<Node> nodes_;
    std::map<std::pair<int, int>, int> crossings_;
    CellList mesh_{.dimension = 2, .points = {}, .corners = {}};
};

}  // namespace

CellList cut_grid(const OutlineOnGrid& outline) {
    return GridCutter(outline).cut();
}

}  // namespace morphogen
