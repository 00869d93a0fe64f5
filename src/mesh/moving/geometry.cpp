#include "mesh/moving/geometry.hpp"

#include <cmath>
#include <optional>

#include "mesh/divided/migration.hpp"

namespace morphogen {
namespace {

/// From the circle through a node of a curve and its two neighbours.
NodeGeometry inside_curve(const Connections& connections, int node) {
    const CellList& curve = connections.shape();
    const std::vector<int>& cells = connections.cells_at(node);
    const int arriving = corners_of(curve, cells[0])[1] == node ? 0 : 1;
    const Point before = cell_normal(curve.points, corners_of(curve, cells[arriving]));
    const Point after = cell_normal(curve.points, corners_of(curve, cells[1 - arriving]));
    return {unit_or(before / squared(before) + after / squared(after), {}),
            2 * cross(after, before).z / (norm(before) * norm(after) * norm(before + after))};
}

/// An end continues its neighbour's circle.
NodeGeometry at_end_of_curve(const Connections& connections, int node) {
    const Point of_segment = connections.mean_normal(node);
    const int neighbour = connections.neighbours(node).front();
    if (connections.cells_at(neighbour).size() == 1) {
        return {of_segment, 0};
    }
    const auto [normal, curvature] = inside_curve(connections, neighbour);
    return {2 * dot(normal, of_segment) * of_segment - normal, curvature};
}

/// A least-squares fit of a surface through the origin, with z along a rough normal:
///
///     z + a x + b y + c (x^2 + y^2 + z^2) + d (x^2 - y^2) + 2 e x y = 0
class QuadricFit {
public:
    /// Lengths are taken in units of `any_edge`, to keep the equations well scaled.
    QuadricFit(const Point& rough_normal, const Point& any_edge)
        : spacing_(norm(any_edge)),
          z_axis_(rough_normal),
          y_axis_(unit_or(cross(z_axis_, any_edge), {})),
          x_axis_(cross(y_axis_, z_axis_)) {}

    void add(const Point& offset, double importance) {
        const Point at =
            Point{dot(offset, x_axis_), dot(offset, y_axis_), dot(offset, z_axis_)} / spacing_;
        const Row terms{at.x, at.y, squared(at), at.x * at.x - at.y * at.y, 2 * at.x * at.y, -at.z};
        const double weight = importance / squared(at);
        for (int row = 0; row < unknowns; ++row) {
            for (int column = row; column <= unknowns; ++column) {
                equations_[row][column] += weight * terms[row] * terms[column];
            }
        }
    }

    /// Nothing, if the points leave the surface undetermined.
    std::optional<NodeGeometry> solve() const {
        const std::optional<Row> solution = coefficients();
        if (!solution) {
            return std::nullopt;
        }
        const auto [a, b, c, d, e, unused] = *solution;
        const double slope = norm({a, b, 1});
        const double along_normal = (2 * d * (a * a - b * b) + 4 * e * a * b) / (slope * slope);
        return NodeGeometry{(a * x_axis_ + b * y_axis_ + z_axis_) / slope,
                            (4 * c - along_normal) / (slope * spacing_)};
    }

private:
    static constexpr int unknowns = 5;
    using Row = std::array<double, unknowns + 1>;  ///< the last is the right side

    /// Gaussian elimination on the upper half of the symmetric equations.
    std::optional<Row> coefficients() const {
        constexpr double least_pivot = 1e-3;  // relative
        const double linear_scale = equations_[0][0] + equations_[1][1];
        const double quadratic_scale = equations_[2][2];
        std::array<Row, unknowns> rows = equations_;
        for (int pivot = 0; pivot < unknowns; ++pivot) {
            const double scale = pivot < 2 ? linear_scale : quadratic_scale;
            if (!(rows[pivot][pivot] > least_pivot * scale)) {
                return std::nullopt;
            }
            for (int row = pivot + 1; row < unknowns; ++row) {
                const double factor = rows[pivot][row] / rows[pivot][pivot];
                for (int column = row; column <= unknowns; ++column) {
                    rows[row][column] -= factor * rows[pivot][column];
                }
            }
        }
        Row solution{};
        for (int row = unknowns - 1; row >= 0; --row) {
            double rest = rows[row][unknowns];
            for (int column = row + 1; column < unknowns; ++column) {
                rest -= rows[row][column] * solution[column];
            }
            solution[row] = rest / rows[row][row];
        }
        return solution;
    }

    double spacing_;
    Point z_axis_;
    Point y_axis_;
    Point x_axis_;
    std::array<Row, unknowns> equations_{};
};

/// The neighbours of `ring` that are not yet `known`. They are added to it.
std::vector<int> next_ring(const Connections& connections, const std::vector<int>& ring,
                           const NodeTest& may_pass, std::vector<int>& known) {
    std::vector<int> next;
    for (const int node : ring) {
        if (may_pass && !may_pass(node)) {
            continue;
        }
        for (const int neighbour : connections.neighbours(node)) {
            if (std::find(known.begin(), known.end(), neighbour) == known.end()) {
                known.push_back(neighbour);
                next.push_back(neighbour);
            }
        }
    }
    return next;
}

/// It reaches no further than it must, since a wide fit is blind to wrinkles from node to node,
/// and motion by curvature would then not smooth them.
NodeGeometry on_surface(const Connections& connections, int node, const NodeTest& may_pass) {
    constexpr double importance_of_outer_rings = 0.05;
    constexpr std::size_t fewest_points = 6;
    const std::vector<Point>& points = connections.shape().points;
    const Point rough_normal = connections.mean_normal(node);
    std::vector<int> ring = connections.neighbours(node);
    std::vector<int> known = ring;
    known.push_back(node);
    QuadricFit fit(rough_normal, points[ring.front()] - points[node]);
    for (int reach = 0; reach <= reach_of_fit; ++reach) {
        if (reach > 0) {
            ring = next_ring(connections, ring, may_pass, known);
        }
        for (const int neighbour : ring) {
            fit.add(points[neighbour] - points[node], reach == 0 ? 1 : importance_of_outer_rings);
        }
        if (const auto geometry = known.size() > fewest_points ? fit.solve() : std::nullopt) {
            return *geometry;
        }
    }
    // Too few nodes for a quadric, as on a strip one triangle wide: the nearest sphere will do.
    double drop = 0;
    double spread = 0;
    for (const int other : known) {
        drop += dot(points[node] - points[other], rough_normal);
        spread += squared(points[node] - points[other]);
    }
    return {rough_normal, 4 * drop / spread};
}

/// From the middle of the chord `from`-`to` to the circle that also passes through `before`.
Point bulge_of_circle(const Point& before, const Point& from, const Point& to) {
    const Point chord = to - from;
    const Point near = from - before;
    const Point far = to - before;
    const Point sideways = squared(chord) * near - dot(near, chord) * chord;
    return sideways / (2 * (norm(near) * norm(far) + dot(near, far)));
}

}  // namespace

NodeGeometry geometry_at(const Connections& connections, int node, const NodeTest& may_pass) {
    if (connections.shape().dimension == 2) {
        return on_surface(connections, node, may_pass);
    }
    return connections.cells_at(node).size() == 2 ? inside_curve(connections, node)
                                                  : at_end_of_curve(connections, node);
}

std::vector<NodeGeometry> node_geometry(const DividedForm& form) {
    const WidePart wide = wide_part_of(form, reach_of_fit);
    const Connections connections(wide.shape);
    std::vector<NodeGeometry> geometry(form.node_count());
    auto found = wide.node_ids.begin();
    for (int node = 0; node < form.node_count(); ++node) {
        found = std::find(found, wide.node_ids.end(), form.node_ids[node]);
        if (form.owns_node(node)) {
            geometry[node] =
                geometry_at(connections, static_cast<int>(found - wide.node_ids.begin()));
        }
    }
    Border(form).update_ghosts(geometry);
    return geometry;
}

std::vector<Point> mean_normals(const Mesh& mesh) {
    std::vector<Point> normals(mesh.node_count());
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        const Point normal = cell_normal(mesh.points, mesh.cell(cell));
        for (const int node : mesh.cell(cell)) {
            normals[node] = normals[node] + normal;
        }
    }
    normals.resize(mesh.owned_nodes);
    for (Point& normal : normals) {
        normal = normal / norm(normal);
    }
    return normals;
}

std::vector<double> node_sizes(const CellList& shape) {
    std::vector<double> sizes(shape.points.size());
    for (int cell = 0; cell < count_cells(shape); ++cell) {
        const auto corners = corners_of(shape, cell);
        const double share = cell_size(shape.points, corners) / (shape.dimension + 1);
        for (const int node : corners) {
            sizes[node] += share;
        }
    }
    return sizes;
}

Point bulge_between(const Point& from, const Point& to, const Point& from_normal,
                    const Point& to_normal) {
    const double length = norm(to - from);
    // Of half the angle through which the arc turns.
    const double sine =
        std::clamp(dot(to - from, to_normal - from_normal) / (2 * length), -1.0, 1.0);
    const double height = length / 2 * sine / (1 + std::sqrt(1 - sine * sine));
    return height * unit_or(from_normal + to_normal, {});
}

Point bulge_along_line(const Connections& connections, int from, int to) {
    const std::vector<Point>& points = connections.shape().points;
    Point sum{};
    int arcs = 0;
    for (const auto& [near, far] : {std::pair(from, to), std::pair(to, from)}) {
        if (const int beyond = connections.smoothly_after(far, near); beyond >= 0) {
            sum = sum + bulge_of_circle(points[beyond], points[near], points[far]);
            ++arcs;
        }
    }
    return sum / std::max(arcs, 1);
}

}  // namespace morphogen
