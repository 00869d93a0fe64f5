#include "mesh/readers/rims.hpp"

#include "mesh/regions.hpp"
#include "mesh/simplex.hpp"

namespace morphogen {
namespace {

/// As a share of a cell's extent. It allows for positions that were written with few digits.
constexpr double touching_distance = 1e-4;

void sort_without_repeats(std::vector<int>& nodes) {
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

/// A k-d tree: the middle node of each run of `nodes_` divides the others along its longest axis.
class NodeTree {
public:
    NodeTree(std::vector<int> nodes, const std::vector<Point>& points)
        : nodes_(std::move(nodes)), points_(points), axes_(nodes_.size()) {
        arrange(0, nodes_.size());
    }

    /// Gives the nodes in the box, and a few more.
    std::vector<int> near(const Box& box) const {
        std::vector<int> found;
        collect(box, 0, nodes_.size(), found);
        return found;
    }

private:
    void arrange(std::size_t begin, std::size_t end) {
        if (end - begin <= 1) {
            return;
        }
        const auto run = std::span(nodes_).subspan(begin, end - begin);
        const auto axis = axes[box_around(points_, run).longest_axis()];
        std::ranges::nth_element(run, run.begin() + std::ssize(run) / 2, {},
                                 [&](int node) { return points_[node].*axis; });
        const std::size_t middle = begin + run.size() / 2;
        axes_[middle] = axis;
        arrange(begin, middle);
        arrange(middle + 1, end);
    }

    void collect(const Box& box, std::size_t begin, std::size_t end,
                 std::vector<int>& found) const {
        if (end - begin <= 1) {
            found.insert(found.end(), nodes_.data() + begin, nodes_.data() + end);
            return;
        }
        const std::size_t middle = begin + (end - begin) / 2;
        const auto axis = axes_[middle];
        const bool reaches_below = box.low.*axis <= points_[nodes_[middle]].*axis;
        const bool reaches_above = box.high.*axis >= points_[nodes_[middle]].*axis;
        if (reaches_below) {
            collect(box, begin, middle, found);
        }
        if (reaches_above) {
            collect(box, middle + 1, end, found);
        }
        if (reaches_below && reaches_above) {
            found.push_back(nodes_[middle]);
        }
    }

    std::vector<int> nodes_;
    const std::vector<Point>& points_;
    std::vector<double Vector3::*> axes_;
};

template <int Dimension>
bool lies_in(const Point& point, std::span<const int> corners, const std::vector<Point>& points) {
    std::array<Point, Dimension> edges{};
    for (int edge = 0; edge < Dimension; ++edge) {
        edges[edge] = points[corners[edge + 1]] - points[corners[0]];
    }
    const Simplex<Dimension> cell(edges);
    const Point offset = point - points[corners[0]];
    Point off_the_cell = offset;  // a segment or triangle does not fill space
    for (int corner = 0; corner <= Dimension; ++corner) {
        const double weight = (corner == 0 ? 1 : 0) + dot(cell.gradients[corner], offset);
        if (weight < -touching_distance) {
            return false;
        }
        off_the_cell = off_the_cell - weight * (points[corners[corner]] - points[corners[0]]);
    }
    return norm(off_the_cell) <= touching_distance * norm(edges[0]);
}

}  // namespace

std::vector<int> boundary_nodes(const CellList& mesh) {
    const int corners = mesh.dimension + 1;
    std::vector<std::array<int, 4>> sides;
    for (std::size_t left_out = 0; left_out < mesh.corners.size(); ++left_out) {
        auto& side = sides.emplace_back(std::array{-1, -1, -1, -1});
        std::copy_n(&mesh.corners[left_out - left_out % corners], corners, side.begin());
        side[left_out % corners] = -1;
        std::sort(side.begin(), side.end());
    }
    std::sort(sides.begin(), sides.end());
    std::vector<int> nodes;
    for (std::size_t at = 0; at < sides.size(); ++at) {
        if ((at == 0 || sides[at - 1] != sides[at]) &&
            (at + 1 == sides.size() || sides[at + 1] != sides[at])) {
            nodes.insert(nodes.end(), sides[at].end() - mesh.dimension, sides[at].end());
        }
    }
    sort_without_repeats(nodes);
    return nodes;
}

std::vector<int> unjoined_nodes(const CellList& mesh) {
    const NodeTree tree(boundary_nodes(mesh), mesh.points);
    std::vector<int> unjoined;
    for (std::size_t first = 0; first < mesh.corners.size(); first += mesh.dimension + 1) {
        const auto corners = std::span(mesh.corners).subspan(first, mesh.dimension + 1);
        const Box box = box_around(mesh.points, corners);
        const Point margin = touching_distance * norm(box.high - box.low) * Point{1, 1, 1};
        for (const int node : tree.near({box.low - margin, box.high + margin})) {
            const auto is_in_cell = [&](auto dimension) {
                return lies_in<dimension()>(mesh.points[node], corners, mesh.points);
            };
            if (std::ranges::count(corners, node) == 0 &&
                with_dimension(mesh.dimension, is_in_cell)) {
                unjoined.push_back(node);
            }
        }
    }
    sort_without_repeats(unjoined);
    return unjoined;
}

}  // namespace morphogen
