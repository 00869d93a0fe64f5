#pragma once

#include <cmath>
#include <functional>
#include <numbers>

#include "core/random.hpp"
#include "mesh/divided/migration.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/moving/geometry.hpp"
#include "mesh/moving/orientation.hpp"
#include "mesh/shapes.hpp"
#include "support/helpers.hpp"

namespace morphogen {

inline DividedForm alone(const Form& whole) {
    return divide(whole, this_rank_alone());
}

/// Nearly every cell then lies on a border between ranks.
inline void scatter_nodes(DividedForm& form, std::uint64_t seed) {
    std::vector<int> owners;
    for (const std::int64_t id : form.node_ids) {
        owners.push_back(
            static_cast<int>(Random(seed, Purpose("owner"), id).uniform() * world().size()));
    }
    change_owners(form, owners);
}

/// The ranks share the work in the most scattered way.
inline void turn_outwards(CellList& shape, const std::string& origin) {
    DividedForm form = divide({shape}, world());
    scatter_nodes(form, 1);
    turn_outwards(form, origin);
    shape = gather_whole(form).shape;
}

inline std::vector<NodeGeometry> node_geometry(const CellList& shape) {
    return node_geometry(alone({shape}));
}

/// The points `place(s)`, for s from 0 to 1. It is turned outwards.
inline CellList curve_through(const std::function<Point(double)>& place, int segments,
                              bool is_closed) {
    CellList curve;
    const int nodes = is_closed ? segments : segments + 1;
    for (int node = 0; node < nodes; ++node) {
        curve.points.push_back(place(static_cast<double>(node) / segments));
    }
    for (int segment = 0; segment < segments; ++segment) {
        curve.corners.insert(curve.corners.end(), {segment, (segment + 1) % nodes});
    }
    turn_outwards(curve, "curve");
    return curve;
}

/// Of radius 1, with unevenly spaced nodes.
inline CellList uneven_circle(int segments, double turns = 1) {
    const auto place = [&](double share) {
        const double even = 2 * std::numbers::pi * turns * share;
        const double angle = even + 0.2 * std::sin(even);
        return Point{std::cos(angle), std::sin(angle), 0};
    };
    return curve_through(place, segments, turns == 1);
}

/// From 0 to 1 along x and y, in right-angled triangles.
inline CellList flat_square(int cells) {
    CellList square{.dimension = 2, .points = {}, .corners = {}};
    for (int row = 0; row <= cells; ++row) {
        for (int column = 0; column <= cells; ++column) {
            const int node = static_cast<int>(square.points.size());
            const int above = node + cells + 1;
            square.points.push_back(Point{1.0 * column, 1.0 * row, 0} / cells);
            if (row < cells && column < cells) {
                square.corners.insert(square.corners.end(),
                                      {node, node + 1, above + 1, node, above + 1, above});
            }
        }
    }
    return square;
}

/// Moves each node by up to `reach` along each axis of the shape's space.
inline void shake(CellList& shape, double reach) {
    for (std::size_t node = 0; node < shape.points.size(); ++node) {
        Random random(1, Purpose("shake"), node, 0);
        for (int axis = 0; axis <= shape.dimension; ++axis) {
            shape.points[node][axis] += reach * (2 * random.uniform() - 1);
        }
    }
}

using FieldOfPlace = std::function<double(const Point&)>;

inline Form form_with(CellList shape, const std::vector<FieldOfPlace>& fields) {
    Form form{.shape = std::move(shape), .width = static_cast<int>(fields.size())};
    for (const Point& point : form.shape.points) {
        for (const FieldOfPlace& field : fields) {
            form.values.push_back(field(point));
        }
    }
    return form;
}

/// Moves each node outwards by `distance(point, curvature)`.
inline void move_outwards(CellList& shape,
                          const std::function<double(const Point&, double)>& distance) {
    const std::vector<NodeGeometry> geometry = node_geometry(shape);
    for (std::size_t node = 0; node < geometry.size(); ++node) {
        Point& point = shape.points[node];
        point = point + distance(point, geometry[node].curvature) * geometry[node].normal;
    }
}

inline double total_size(const CellList& shape) {
    double sum = 0;
    for (const double size : node_sizes(shape)) {
        sum += size;
    }
    return sum;
}

}  // namespace morphogen
