#include "mesh/moving/coarsening.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "mesh/divided/migration.hpp"
#include "mesh/moving/amounts.hpp"
#include "mesh/moving/cells.hpp"

namespace morphogen {
namespace {

// In degrees.
constexpr double sliver_angle = 17;
constexpr double most_tilt = 28;  ///< of a new triangle, from the surface that it replaces
constexpr double most_bend = 20;  ///< of the triangles around a node that goes, on average
/// Merits within this ratio are a tie, which the nodes' numbers decide.
constexpr double clearly_better = 1.001;

bool holds(std::span<const int> nodes, int node) {
    return std::find(nodes.begin(), nodes.end(), node) != nodes.end();
}

class Coarsener {
public:
    Coarsener(DividedForm& form, const PatchGrid& grid, double longest,
              std::span<const int> conserved)
        : shape_(form.held.shape),
          patches_(form, grid),
          longest_(longest),
          connections_(shape_),
          means_(form.held, conserved),
          is_cell_gone_(count_cells(shape_)) {}

    /// Collapses the first of a node's short edges that allows it, in the better direction.
    bool collapse_at(int node, double shortest) {
        for (const int other : connections_.neighbours(node)) {
            if (other < node || distance(node, other) >= shortest) {
                continue;
            }
            const double keeping_node = merit_of_merging(other, node);
            const double keeping_other = merit_of_merging(node, other);
            if (keeping_other > clearly_better * keeping_node) {
                merge(node, other);
                return true;
            }
            if (keeping_node > 0) {
                merge(other, node);
                return true;
            }
        }
        return false;
    }

    const std::vector<bool>& is_cell_gone() const { return is_cell_gone_; }

private:
    double distance(int one, int other) const {
        return norm(shape_.points[one] - shape_.points[other]);
    }

    /// A node of a curve or rim may only merge along it, and only where it stays smooth.
    bool keeps_line(int gone, int kept) const {
        const std::vector<int> along = connections_.line_neighbours(gone);
        if (along.empty()) {
            return true;
        }
        const int other = holds(along, kept) ? connections_.smoothly_after(kept, gone) : -1;
        const auto becomes_corner = [&](int node, int new_neighbour) {
            const int beyond = connections_.smoothly_after(gone, node);
            return beyond >= 0 && turns_sharply(shape_.points[new_neighbour], shape_.points[node],
                                                shape_.points[beyond]);
        };
        return other >= 0 && !becomes_corner(kept, other) && !becomes_corner(other, kept);
    }

    /// A common neighbour that shares no triangle with the edge would be joined to it twice.
    bool keeps_topology(int gone, int kept) const {
        const std::vector<int> of_gone = connections_.neighbours(gone);
        const std::vector<int> of_kept = connections_.neighbours(kept);
        const auto common = std::count_if(of_gone.begin(), of_gone.end(),
                                          [&](int node) { return holds(of_kept, node); });
        return common ==
               (shape_.dimension - 1) * std::ssize(connections_.cells_on_edge(gone, kept));
    }

    /// Whether a surface needs the node for its shape, as on a crease or a sharp tip.
    bool is_on_bend(int node) const {
        Point sum{};
        double size = 0;
        for (const int cell : connections_.cells_at(node)) {
            const Point normal = cell_normal(shape_.points, corners_of(shape_, cell));
            sum = sum + normal;
            size += norm(normal);
        }
        return norm(sum) < size * std::cos(most_bend * std::numbers::pi / 180);
    }

    /// The least angle among the changed triangles, or 0 if they will not do.
    double merit_of_triangles(int gone, int kept) const {
        const Point normal = connections_.mean_normal(gone);
        double before = 60;
        double after = 60;
        for (const int cell : connections_.cells_at(gone)) {
            const auto corners = corners_of(shape_, cell);
            before = std::min(before, least_angle(shape_.points, corners));
            if (holds(corners, kept)) {
                continue;
            }
            std::array<int, 3> changed{};
            std::replace_copy(corners.begin(), corners.end(), changed.begin(), gone, kept);
            if (angle_between(cell_normal(shape_.points, changed), normal) > most_tilt) {
                return 0;
            }
            after = std::min(after, least_angle(shape_.points, changed));
        }
        return after > std::min(sliver_angle, clearly_better * before) ? after : 0;
    }

    /// The higher the better, and 0 if it is not allowed.
    double merit_of_merging(int gone, int kept) const {
        double longest_edge = 0;
        for (const int neighbour : connections_.neighbours(gone)) {
            longest_edge = std::max(longest_edge, distance(neighbour, kept));
        }
        if (longest_edge > longest_ || !patches_.surround(gone, connections_) ||
            !keeps_line(gone, kept) || !keeps_topology(gone, kept)) {
            return 0;
        }
        if (shape_.dimension == 1) {
            return 1 / longest_edge;
        }
        return is_on_bend(gone) ? 0 : merit_of_triangles(gone, kept);
    }

    void merge(int gone, int kept) {
        std::vector<int> touched = connections_.neighbours(gone);
        touched.push_back(gone);
        means_.keep_during(touched, [&] {
            for (const int cell : std::exchange(connections_.cells_at(gone), {})) {
                const std::span<int> corners = corners_of(shape_, cell);
                means_.remove_cell(corners);
                if (holds(corners, kept)) {
                    drop(cell);
                } else {
                    std::replace(corners.begin(), corners.end(), gone, kept);
                    connections_.cells_at(kept).push_back(cell);
                    means_.add_cell(corners);
                }
            }
        });
    }

    void drop(int cell) {
        is_cell_gone_[cell] = true;
        for (const int node : corners_of(shape_, cell)) {
            std::erase(connections_.cells_at(node), cell);
        }
    }

    CellList& shape_;
    Patches patches_;
    double longest_;
    Connections connections_;
    LocalMeans means_;
    std::vector<bool> is_cell_gone_;
};

}  // namespace

bool coarsen(DividedForm& form, const PatchGrid& grid, double shortest, double longest,
             std::span<const int> conserved) {
    Coarsener coarsener(form, grid, longest, conserved);
    bool has_changed = false;
    for (int node = 0; node < form.node_count(); ++node) {
        while (coarsener.collapse_at(node, shortest)) {
            has_changed = true;
        }
    }
    if (!form.ranks.any(has_changed)) {
        return false;
    }
    remove_cells(form, coarsener.is_cell_gone());
    return true;
}

}  // namespace morphogen
