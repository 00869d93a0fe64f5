#include "pde/observe/probe.hpp"

#include "mesh/cell_locator.hpp"

namespace morphogen {
namespace {

/// How far off a cell a point may lie, as a share of the cell's width.
constexpr double most_distance = 0.2;

/// The copy of `point` that is nearest to `target`, where the mesh repeats.
Point image_near(const Point& target, Point point, const Point& period) {
    for (int axis = 0; axis < 3; ++axis) {
        if (period[axis] > 0) {
            point[axis] -= period[axis] * std::round((point[axis] - target[axis]) / period[axis]);
        }
    }
    return point;
}

double width_of(const Box& box) {
    return norm(box.high - box.low);
}

bool is_near(const Box& box, const Point& point) {
    const double margin = most_distance * width_of(box);
    return std::ranges::all_of(axes, [&](auto axis) {
        return point.*axis >= box.low.*axis - margin && point.*axis <= box.high.*axis + margin;
    });
}

/// This rank's cells around a point, each with corners of its own.
struct Neighbourhood {
    CellList cells;
    std::vector<int> nodes;  ///< of each corner
};

Neighbourhood cells_near(Domain& domain, const Point& point) {
    const Mesh& mesh = domain.mesh();
    const std::span<const Point> points = domain.points();
    const Point period = domain.scale() * mesh.period;
    Neighbourhood near{{mesh.dimension, {}, {}}, {}};
    std::vector<Point> corners;
    for (int cell = 0; cell < mesh.owned_cells; ++cell) {
        corners.clear();
        for (const int node : mesh.cell(cell)) {
            corners.push_back(
                image_near(corners.empty() ? point : corners[0], points[node], period));
        }
        if (is_near(box_around(corners), point)) {
            for (std::size_t corner = 0; corner < corners.size(); ++corner) {
                near.cells.corners.push_back(static_cast<int>(near.nodes.size()));
                near.cells.points.push_back(corners[corner]);
                near.nodes.push_back(mesh.cell(cell)[corner]);
            }
        }
    }
    return near;
}

/// Positive at the nodes and ghosts that belong to a place.
std::vector<double> presence_on(Domain& domain, int place) {
    if (place == inside) {
        return std::vector<double>(domain.mesh().node_count(), 1);
    }
    std::vector<double> sizes = domain.dual(place).sizes;
    sizes.resize(domain.mesh().node_count());
    domain.ghosts().update(sizes);
    return sizes;
}

}  // namespace

Probe::Probe(Domain& domain, int place, const Point& point) {
    const Communicator& ranks = domain.mesh().ranks;
    const std::vector<double> presence = presence_on(domain, place);
    const Neighbourhood near = cells_near(domain, point);
    double distance = INFINITY;
    double total = 0;
    if (!near.nodes.empty()) {
        const CellLocator locator(near.cells);
        const Location found = locator.nearest(point);
        for (int corner = 0; corner <= near.cells.dimension; ++corner) {
            if (const int node = near.nodes[found.nodes[corner]];
                presence[node] > 0 && found.weights[corner] > 0) {
                shares_.push_back({node, found.weights[corner]});
                total += found.weights[corner];
            }
        }
        if (found.distance <= most_distance * width_of(locator.box_of(found.cell)) &&
            total >= 1 - most_distance) {
            distance = found.distance;
        }
    }
    const double least = ranks.min(distance);
    is_inside_ = std::isfinite(least);
    if (ranks.min(distance == least ? ranks.rank() : ranks.size()) != ranks.rank()) {
        shares_.clear();
    }
    for (Share& share : shares_) {
        share.weight /= total;
    }
}

std::vector<double> Probe::read(std::span<const double* const> columns,
                                const Communicator& ranks) const {
    std::vector<double> values(columns.size());
    for (std::size_t column = 0; column < columns.size(); ++column) {
        for (const auto& [node, weight] : shares_) {
            values[column] += weight * columns[column][node];
        }
    }
    ranks.sum_each<double>(values);
    return values;
}

}  // namespace morphogen
