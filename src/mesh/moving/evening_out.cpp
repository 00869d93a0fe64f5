#include "mesh/moving/evening_out.hpp"

#include <optional>
#include <utility>

#include "mesh/flipping.hpp"
#include "mesh/moving/amounts.hpp"
#include "mesh/moving/geometry.hpp"

namespace morphogen {
namespace {

// In degrees.
constexpr double most_tilt = 33;  ///< of a changed triangle, from the surface that it replaces
constexpr double least_gain = 0.37;

using Triangle = std::array<int, 3>;

/// A place in a triangle, as the weights of its corners.
struct Place {
    std::span<const int> corners;
    std::array<double, 3> weights;
};

class Slider {
public:
    Slider(DividedForm& surface, const PatchGrid& grid, std::span<const int> conserved)
        : form_(surface.held),
          points_(form_.shape.points),
          patches_(surface, grid),
          connections_(form_.shape),
          means_(form_, conserved) {}

    void slide_if_poor(int node, double poor_angle) {
        const double before = least_angle_at(node);
        if (before >= poor_angle || !patches_.surround(node, connections_) ||
            !connections_.line_neighbours(node).empty()) {
            return;
        }
        const Point normal = connections_.mean_normal(node);
        const std::vector<int> neighbours = connections_.neighbours(node);
        Point pull{};
        for (const int neighbour : neighbours) {
            pull = pull + (points_[neighbour] - points_[node]) / std::ssize(neighbours);
        }
        for (const double share : {1.0, 0.5}) {
            const std::optional<Place> place = locate(node, points_[node] + share * pull, normal);
            if (!place) {
                continue;
            }
            const Point target = point_on_surface(*place);
            const Point start = std::exchange(points_[node], target);
            const bool helps = least_angle_at(node) > before + least_gain && is_level(node, normal);
            points_[node] = start;
            if (helps) {
                move(node, target, *place);
                return;
            }
        }
    }

private:
    double least_angle_at(int node) const {
        double least = 60;
        for (const int cell : connections_.cells_at(node)) {
            least = std::min(least, least_angle(points_, corners_of(form_.shape, cell)));
        }
        return least;
    }

    bool is_level(int node, const Point& normal) const {
        const std::vector<int>& cells = connections_.cells_at(node);
        return std::all_of(cells.begin(), cells.end(), [&](int cell) {
            return angle_between(cell_normal(points_, corners_of(form_.shape, cell)), normal) <
                   most_tilt;
        });
    }

    /// Where a point lies among the node's triangles, seen along `normal`.
    std::optional<Place> locate(int node, const Point& point, const Point& normal) const {
        constexpr double rounding = 1e-9;  // a point on an edge must not fall between two triangles
        for (const int cell : connections_.cells_at(node)) {
            Place place{corners_of(form_.shape, cell), {}};
            const double whole = dot(cell_normal(points_, place.corners), normal);
            bool is_inside = whole > 0;
            double sum = 0;
            for (int corner = 0; corner < 3; ++corner) {
                const double part = dot(cross(points_[place.corners[(corner + 1) % 3]] - point,
                                              points_[place.corners[(corner + 2) % 3]] - point),
                                        normal);
                is_inside = is_inside && part > -rounding * whole;
                place.weights[corner] = std::max(part, 0.0);
                sum += place.weights[corner];
            }
            if (is_inside) {
                for (double& weight : place.weights) {
                    weight /= sum;
                }
                return place;
            }
        }
        return std::nullopt;
    }

    /// On the quadratic patch through the triangle's corners and the middles of its curved edges.
    Point point_on_surface(const Place& place) const {
        const auto& [corners, weights] = place;
        const auto is_in_patch = [&](int node) { return patches_.join(place.corners[0], node); };
        std::array<Point, 3> normals{};
        for (int corner = 0; corner < 3; ++corner) {
            normals[corner] = geometry_at(connections_, corners[corner], is_in_patch).normal;
        }
        Point offset{};
        for (int from = 0; from < 3; ++from) {
            const int to = (from + 1) % 3;
            const Point bulge = bulge_between(points_[corners[from]], points_[corners[to]],
                                              normals[from], normals[to]);
            offset = offset + weights[from] * (points_[corners[from]] - points_[corners[0]]) +
                     4 * weights[from] * weights[to] * bulge;
        }
        return points_[corners[0]] + offset;
    }

    void interpolate(int node, const Place& place) {
        const auto& [corners, weights] = place;
        for (int column = 0; column < form_.width; ++column) {
            const double a = form_.row(corners[0])[column];
            const double b = form_.row(corners[1])[column];
            const double c = form_.row(corners[2])[column];
            // Not even rounding may leave the range, or a mask of ones would not stay one.
            form_.row(node)[column] = std::clamp(weights[0] * a + weights[1] * b + weights[2] * c,
                                                 std::min({a, b, c}), std::max({a, b, c}));
        }
    }

    void move(int node, const Point& target, const Place& place) {
        std::vector<int> touched = connections_.neighbours(node);
        touched.push_back(node);
        means_.keep_during(touched, [&] {
            for (const int cell : connections_.cells_at(node)) {
                means_.remove_cell(corners_of(form_.shape, cell));
            }
            points_[node] = target;
            interpolate(node, place);
            for (const int cell : connections_.cells_at(node)) {
                means_.add_cell(corners_of(form_.shape, cell));
            }
        });
    }

    Form& form_;
    std::vector<Point>& points_;
    Patches patches_;
    Connections connections_;
    LocalMeans means_;
};

}  // namespace

void flip_form(DividedForm& surface, const PatchGrid& grid, std::span<const int> conserved,
               double tie_margin) {
    const std::vector<Point>& points = surface.held.shape.points;
    const Patches patches(surface, grid);
    LocalMeans means(surface.held, conserved);
    const auto accept = [&](const std::array<int, 4>& nodes) {
        const auto [a, b, c, d] = nodes;
        if (!patches.join(a, b) || !patches.join(a, c) || !patches.join(a, d)) {
            return false;
        }
        const std::array before{Triangle{a, b, c}, Triangle{b, a, d}};
        const std::array after{Triangle{a, d, c}, Triangle{b, c, d}};
        const Point normal = cell_normal(points, before[0]) + cell_normal(points, before[1]);
        if (angle_between(cell_normal(points, after[0]), normal) > most_tilt ||
            angle_between(cell_normal(points, after[1]), normal) > most_tilt) {
            return false;
        }
        means.keep_during(nodes, [&] {
            for (int half = 0; half < 2; ++half) {
                means.remove_cell(before[half]);
                means.add_cell(after[half]);
            }
        });
        return true;
    };
    flip_edges(
        surface.held.shape, [](int, int) { return true; }, tie_margin, accept);
}

void even_out(DividedForm& surface, const PatchGrid& grid, double poor_angle,
              std::span<const int> conserved) {
    Slider slider(surface, grid, conserved);
    for (int node = 0; node < surface.node_count(); ++node) {
        slider.slide_if_poor(node, poor_angle);
    }
}

}  // namespace morphogen
