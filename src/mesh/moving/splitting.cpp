#include "mesh/moving/splitting.hpp"

#include <optional>

#include "mesh/divided/migration.hpp"
#include "mesh/moving/geometry.hpp"

namespace morphogen {
namespace {

/// The curved edges of a form, as they were when this was made.
class Arcs {
public:
    explicit Arcs(const DividedForm& form)
        : wide_(wide_part_of(form, reach_of_fit + 1)),
          connections_(wide_.shape),
          normals_(wide_.node_ids.size()) {}

    /// From the middle of the chord to that of the arc. One of the nodes must be this rank's own.
    Point bulge(std::int64_t from_id, std::int64_t to_id) {
        const int from = place_among(wide_.node_ids, from_id);
        const int to = place_among(wide_.node_ids, to_id);
        // A rim may also bend within the surface, which the normals do not show.
        if (connections_.cells_on_edge(from, to).size() == 1) {
            return bulge_along_line(connections_, from, to);
        }
        const std::vector<Point>& points = wide_.shape.points;
        return bulge_between(points[from], points[to], normal_at(from), normal_at(to));
    }

private:
    Point normal_at(int node) {
        std::optional<Point>& normal = normals_[node];
        return normal ? *normal : normal.emplace(geometry_at(connections_, node).normal);
    }

    WidePart wide_;
    Connections connections_;
    std::vector<std::optional<Point>> normals_;
};

void split_segments(DividedForm& curve, const EdgeTest& too_long, const FinishNode& finish) {
    CellList& shape = curve.held.shape;
    const int segments = curve.cell_count();
    for (int segment = 0; segment < segments; ++segment) {
        const int from = curve.cell(segment)[0];
        const int to = curve.cell(segment)[1];
        if (!too_long(from, to)) {
            continue;
        }
        const int middle = curve.node_count();
        curve.node_ids.push_back(curve.total_nodes++);
        curve.owners.push_back(curve.owners[from]);
        shape.points.push_back(halfway(shape.points[from], shape.points[to]));
        curve.held.values.resize(shape.points.size() * curve.held.width);
        finish(from, to, middle);

        corners_of(shape, segment)[1] = middle;
        curve.cell_ids.push_back(curve.total_cells++);
        shape.corners.insert(shape.corners.end(), {middle, to});
    }
}

}  // namespace

bool split_form(DividedForm& form, const EdgeTest& too_long, double tie_margin) {
    const std::int64_t old_nodes = form.total_nodes;
    Arcs arcs(form);
    const auto finish = [&](int first, int second, int between) {
        Form& held = form.held;
        std::ranges::transform(held.row(first), held.row(second), held.row(between).begin(),
                               [](double one, double other) { return (one + other) / 2; });
        if (form.owns_node(between)) {
            Point& point = held.shape.points[between];
            point = point + arcs.bulge(form.node_ids[first], form.node_ids[second]);
        }
    };
    form.dimension() == 1 ? split_segments(form, too_long, finish)
                          : split_edges(form, too_long, finish, tie_margin);
    update_ghost_nodes(form);
    return form.total_nodes > old_nodes;
}

}  // namespace morphogen
