#include "mesh/moving/splitting.hpp"

#include <optional>

#include "mesh/moving/geometry.hpp"

namespace morphogen {
namespace {

using Parents = std::vector<std::array<int, 2>>;

Parents split_segments(CellList& curve, const EdgeTest& too_long) {
    Parents parents;
    const int segments = count_cells(curve);
    for (int segment = 0; segment < segments; ++segment) {
        const int from = corners_of(curve, segment)[0];
        const int to = corners_of(curve, segment)[1];
        if (too_long(from, to)) {
            const int middle = static_cast<int>(curve.points.size());
            curve.points.push_back(halfway(curve.points[from], curve.points[to]));
            corners_of(curve, segment)[1] = middle;
            curve.corners.insert(curve.corners.end(), {middle, to});
            parents.push_back({from, to});
        }
    }
    return parents;
}

void lift_onto_curve(const CellList& before, const Parents& parents, std::span<Point> new_points) {
    const Connections connections(before);
    std::vector<std::optional<Point>> normals(before.points.size());
    const auto normal_at = [&](int node) {
        std::optional<Point>& normal = normals[node];
        return normal ? *normal : normal.emplace(geometry_at(connections, node).normal);
    };
    for (std::size_t index = 0; index < parents.size(); ++index) {
        const auto [from, to] = parents[index];
        // A rim may also bend within the surface, which the normals do not show.
        const bool is_on_line = connections.cells_on_edge(from, to).size() == 1;
        const Point bulge = is_on_line ? bulge_along_line(connections, from, to)
                                       : bulge_between(before.points[from], before.points[to],
                                                       normal_at(from), normal_at(to));
        new_points[index] = new_points[index] + bulge;
    }
}

}  // namespace

bool split_form(Form& form, const EdgeTest& too_long, double tie_margin) {
    const std::size_t old_nodes = form.shape.points.size();
    const CellList before = form.shape;
    const Parents parents = form.shape.dimension == 1
                                ? split_segments(form.shape, too_long)
                                : split_edges(form.shape, too_long, tie_margin);
    if (parents.empty()) {
        return false;
    }
    lift_onto_curve(before, parents, std::span(form.shape.points).subspan(old_nodes));
    form.values.resize(form.shape.points.size() * form.width);
    for (std::size_t index = 0; index < parents.size(); ++index) {
        const auto [first, second] = parents[index];
        std::ranges::transform(form.row(first), form.row(second),
                               form.row(old_nodes + index).begin(),
                               [](double one, double other) { return (one + other) / 2; });
    }
    return true;
}

}  // namespace morphogen
