#include "mesh/pictures/fit_rim.hpp"

#include <map>

#include "mesh/pictures/cut_grid.hpp"

namespace morphogen {
namespace {

constexpr int fitting_rounds = 12;

/// A smaller gain in quality is only rounding.
constexpr double least_gain = 1e-6;

// In grid spacings.
constexpr double furthest_pull = 3;
constexpr double shortest_edge_at_a_corner = 0.4;

class RimFitter {
public:
    RimFitter(CellList& mesh, const OutlineOnGrid& outline)
        : mesh_(mesh), outline_(outline), spacing_(outline.grid().spacing()) {
        cells_at_.resize(mesh.points.size());
        for (int cell = 0; 3 * cell < std::ssize(mesh.corners); ++cell) {
            for (const int node : corners_of(cell)) {
                cells_at_[node].push_back(cell);
            }
        }
        for (int node = 0; node < std::ssize(mesh.points); ++node) {
            if (outline.nearest(mesh.points[node])) {
                band_.push_back(node);
            }
        }
        choose_corner_nodes();
    }

    void fit() {
        for (int round = 0; round < fitting_rounds; ++round) {
            for (const auto& [node, corner] : corner_of_) {
                pull(node, corner);
            }
            for (const int node : band_) {
                flip_edges_at(node);
            }
            for (const int node : band_) {
                if (!corner_of_.contains(node)) {
                    centre(node);
                }
            }
        }
    }

private:
    std::span<int> corners_of(int cell) const {
        return std::span(mesh_.corners).subspan(std::size_t{3} * cell, 3);
    }

    /// The cell's other two corners, anticlockwise.
    std::array<int, 2> others(int cell, int node) const {
        const auto corners = corners_of(cell);
        const auto at = std::ranges::find(corners, node) - corners.begin();
        return {corners[(at + 1) % 3], corners[(at + 2) % 3]};
    }

    /// The cell on the left of an edge, or -1.
    int cell_left_of(int from, int to) const {
        const auto found = std::ranges::find_if(
            cells_at_[from], [&](int cell) { return others(cell, from)[0] == to; });
        return found == cells_at_[from].end() ? -1 : *found;
    }

    std::vector<int> neighbours_on_rim(int node) const {
        std::vector<int> neighbours;
        for (const int cell : cells_at_[node]) {
            const auto [next, previous] = others(cell, node);
            if (cell_left_of(next, node) < 0) {
                neighbours.push_back(next);
            }
            if (cell_left_of(node, previous) < 0) {
                neighbours.push_back(previous);
            }
        }
        return neighbours;
    }

    double quality(int a, int b, int c) const {
        return triangle_quality(mesh_.points[a], mesh_.points[b], mesh_.points[c]);
    }

    /// Of the node's cells, if it stood at `place`.
    double worst_quality(int node, const Point& place) const {
        double worst = 1;
        for (const int cell : cells_at_[node]) {
            const auto [b, c] = others(cell, node);
            worst = std::min(worst, triangle_quality(place, mesh_.points[b], mesh_.points[c]));
        }
        return worst;
    }

    double shortest_edge(int node, const Point& place) const {
        double shortest = INFINITY;
        for (const int cell : cells_at_[node]) {
            for (const int other : others(cell, node)) {
                shortest = std::min(shortest, norm(mesh_.points[other] - place));
            }
        }
        return shortest;
    }

    /// Each corner gets the nearest free node on its own loop.
    void choose_corner_nodes() {
        std::vector<std::vector<int>> nodes_on(outline_.loops().size());
        for (const int node : band_) {
            const auto nearest = outline_.nearest(mesh_.points[node]);
            if (nearest && neighbours_on_rim(node).size() == 2) {
                nodes_on[nearest->loop].push_back(node);
            }
        }
        for (std::size_t loop = 0; loop < nodes_on.size(); ++loop) {
            for (const OutlinePoint& point : outline_.loops()[loop]) {
                if (point.is_corner && !nodes_on[loop].empty()) {
                    const auto gap = [&](int node) {
                        return norm(mesh_.points[node] - point.position);
                    };
                    const int node = std::ranges::min(nodes_on[loop], {}, gap);
                    if (gap(node) < furthest_pull * spacing_) {
                        corner_of_.try_emplace(node, point.position);
                    }
                }
            }
        }
    }

    /// As far as the cells allow. The neighbours then make room for the next round.
    void pull(int node, const Point& corner) {
        Point& point = mesh_.points[node];
        const double least_quality = std::min(fair_quality, worst_quality(node, point));
        const double least_edge =
            std::min(shortest_edge_at_a_corner * spacing_, shortest_edge(node, point));
        for (const double remaining : {0.0, 0.5, 0.75, 0.9}) {
            const Point place = corner + remaining * (point - corner);
            if (worst_quality(node, place) >= least_quality &&
                shortest_edge(node, place) >= least_edge) {
                point = place;
                return;
            }
        }
    }

    /// Moves a node to the middle of its neighbours, along the outline if it is on the rim.
    void centre(int node) {
        Point& point = mesh_.points[node];
        std::vector<int> neighbours = neighbours_on_rim(node);
        const bool is_on_rim = !neighbours.empty();
        if (!is_on_rim) {
            for (const int cell : cells_at_[node]) {
                neighbours.push_back(others(cell, node)[0]);
            }
        }
        Point middle{};
        for (const int neighbour : neighbours) {
            middle = middle + mesh_.points[neighbour] / static_cast<double>(neighbours.size());
        }
        for (Point place : {middle, halfway(point, middle)}) {
            if (is_on_rim) {
                place = outline_.nearest(place).value_or(OutlineOnGrid::Nearest{point}).position;
            }
            if (worst_quality(node, place) > worst_quality(node, point) + least_gain &&
                shortest_edge(node, place) >= std::min(shortest_edge(node, point), spacing_ / 2)) {
                point = place;
                return;
            }
        }
    }

    void flip_edges_at(int node) {
        for (std::size_t at = 0; at < cells_at_[node].size(); ++at) {
            flip_if_better(node, others(cells_at_[node][at], node)[0]);
        }
    }

    /// Replaces an edge by the other diagonal of its two cells.
    void flip_if_better(int from, int to) {
        const int left_cell = cell_left_of(from, to);
        const int right_cell = cell_left_of(to, from);
        if (right_cell < 0) {
            return;
        }
        const int left = others(left_cell, from)[1];
        const int right = others(right_cell, to)[1];
        if (std::min(quality(from, right, left), quality(to, left, right)) >
            std::min(quality(from, to, left), quality(to, from, right)) + least_gain) {
            replace_corner(left_cell, to, right);
            replace_corner(right_cell, from, left);
        }
    }

    void replace_corner(int cell, int old_node, int new_node) {
        std::ranges::replace(corners_of(cell), old_node, new_node);
        std::erase(cells_at_[old_node], cell);
        cells_at_[new_node].push_back(cell);
    }

    CellList& mesh_;
    const OutlineOnGrid& outline_;
    double spacing_;
    std::vector<std::vector<int>> cells_at_;
    std::vector<int> band_;  ///< the nodes near the outline
    std::map<int, Point> corner_of_;
};

}  // namespace

void fit_rim(CellList& mesh, const OutlineOnGrid& outline) {
    RimFitter(mesh, outline).fit();
}

}  // namespace morphogen
