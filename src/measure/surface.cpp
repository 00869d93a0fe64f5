#include "measure/surface.hpp"

#include <numbers>
#include <unordered_map>

#include "core/messages/deliver.hpp"
#include "measure/curve.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/moving/cells.hpp"
#include "mesh/regions.hpp"
#include "mesh/sides.hpp"

namespace morphogen {
namespace {

using Triangle = std::array<Point, 3>;

Triangle triangle_of(const CellList& surface, std::int64_t cell) {
    const int* corners = &surface.corners[3 * cell];
    return {surface.points[corners[0]], surface.points[corners[1]], surface.points[corners[2]]};
}

bool overlap(const Box& one, const Box& other) {
    return std::ranges::all_of(axes, [&](auto axis) {
        return one.low.*axis <= other.high.*axis && other.low.*axis <= one.high.*axis;
    });
}

/// Six times the signed volume of a tetrahedron; 0 if it is flat to within rounding.
double orientation(const Point& a, const Point& b, const Point& c, const Point& d) {
    const Point normal = cross(b - a, c - a);
    const Point rise = d - a;
    const double volume = dot(normal, rise);
    return volume * volume > 1e-20 * squared(normal) * squared(rise) ? volume : 0;
}

bool an_edge_pierces(const Triangle& edges, const Triangle& face) {
    const auto& [a, b, c] = face;
    for (int edge = 0; edge < 3; ++edge) {
        const Point& from = edges[edge];
        const Point& to = edges[(edge + 1) % 3];
        if (orientation(a, b, c, from) * orientation(a, b, c, to) < 0) {
            const auto [least, most] =
                std::minmax({orientation(from, to, a, b), orientation(from, to, b, c),
                             orientation(from, to, c, a)});
            if (least >= 0 || most <= 0) {
                return true;
            }
        }
    }
    return false;
}

bool cross_each_other(const CellList& surface, std::int64_t one, std::int64_t other) {
    const auto first = std::span(surface.corners).subspan(3 * one, 3);
    const auto second = std::span(surface.corners).subspan(3 * other, 3);
    return std::find_first_of(first.begin(), first.end(), second.begin(), second.end()) ==
               first.end() &&
           (an_edge_pierces(triangle_of(surface, one), triangle_of(surface, other)) ||
            an_edge_pierces(triangle_of(surface, other), triangle_of(surface, one)));
}

/// Pairs of a cube of a grid and a triangle that reaches into it, in order.
std::vector<std::pair<std::int64_t, int>> sort_into_cubes(const std::vector<Box>& boxes,
                                                          const Point& origin) {
    double side = 0;  // so large that a box reaches into at most two cubes each way
    for (const Box& box : boxes) {
        const Point extent = box.high - box.low;
        side = std::max({side, extent.x, extent.y, extent.z});
    }
    const auto cube_of = [&](const Point& point, int axis) {
        return static_cast<std::int64_t>((point[axis] - origin[axis]) / side);
    };
    std::vector<std::pair<std::int64_t, int>> entries;
    for (int cell = 0; cell < std::ssize(boxes); ++cell) {
        const Box& box = boxes[cell];
        for (auto x = cube_of(box.low, 0); x <= cube_of(box.high, 0); ++x) {
            for (auto y = cube_of(box.low, 1); y <= cube_of(box.high, 1); ++y) {
                for (auto z = cube_of(box.low, 2); z <= cube_of(box.high, 2); ++z) {
                    entries.emplace_back((x << 40) + (y << 20) + z, cell);
                }
            }
        }
    }
    std::sort(entries.begin(), entries.end());
    return entries;
}

bool any_triangles_cross(const CellList& surface) {
    std::vector<Box> boxes;
    boxes.reserve(surface.corners.size() / 3);
    for (std::int64_t cell = 0; cell < std::ssize(surface.corners) / 3; ++cell) {
        boxes.push_back(box_around(triangle_of(surface, cell)));
    }
    const auto entries = sort_into_cubes(boxes, box_around(surface.points).low);
    bool crosses = false;
    for (auto one = entries.begin(); one != entries.end() && !crosses; ++one) {
        for (auto other = one + 1; other != entries.end() && other->first == one->first; ++other) {
            crosses = crosses || (overlap(boxes[one->second], boxes[other->second]) &&
                                  cross_each_other(surface, one->second, other->second));
        }
    }
    return crosses;
}

/// Another rank's triangle.
struct Visitor {
    Triangle points;
    std::array<std::int64_t, 3> node_ids;
};

/// Each rank gets those triangles of later ranks that reach into the box around what it holds. So
/// any two triangles that touch in space meet on some rank, however far apart along the surface.
std::vector<Visitor> trade_triangles_within_reach(const DividedForm& surface) {
    const Communicator& ranks = surface.ranks;
    const Box own_box = box_around(surface.held.shape.points);
    std::vector<std::vector<Visitor>> leaving(ranks.size());
    const std::vector<Box> boxes = ranks.gather_to_all<Box>({own_box});
    for (int rank = 0; rank < ranks.rank(); ++rank) {
        if (!overlap(boxes[rank], own_box)) {
            continue;
        }
        for (int cell = 0; cell < surface.cell_count(); ++cell) {
            const Triangle points = triangle_of(surface.held.shape, cell);
            if (surface.owns_cell(cell) && overlap(boxes[rank], box_around(points))) {
                std::ranges::transform(
                    surface.cell(cell),
                    leaving[rank].emplace_back(Visitor{points, {}}).node_ids.begin(),
                    [&](int node) { return surface.node_ids[node]; });
            }
        }
    }
    return deliver(std::move(leaving), ranks);
}

CellList joined_by(std::span<const Visitor> visitors, const DividedForm& surface) {
    CellList joined = surface.held.shape;
    std::unordered_map<std::int64_t, int> places;
    for (const Visitor& visitor : visitors) {
        for (int corner = 0; corner < 3; ++corner) {
            const std::int64_t id = visitor.node_ids[corner];
            int& place = places.try_emplace(id, place_among(surface.node_ids, id)).first->second;
            if (place == absent) {
                place = static_cast<int>(joined.points.size());
                joined.points.push_back(visitor.points[corner]);
            }
            joined.corners.push_back(place);
        }
    }
    return joined;
}

bool curve_crosses_itself(const CellList& shape) {
    std::vector<std::array<PlanePoint, 2>> ends(count_cells(shape));
    for (int cell = 0; cell < count_cells(shape); ++cell) {
        const Point& from = shape.points[corners_of(shape, cell)[0]];
        const Point& to = shape.points[corners_of(shape, cell)[1]];
        ends[cell] = {PlanePoint(from.x, from.y), PlanePoint(to.x, to.y)};
    }
    return any_segments_cross(ends);
}

}  // namespace

SurfaceMeasures measure_surface(const DividedForm& surface) {
    const Communicator& ranks = surface.ranks;
    SurfaceMeasures measures;
    double largest_cosine = 0;
    for (int cell = 0; cell < surface.cell_count(); ++cell) {
        if (!surface.owns_cell(cell)) {
            continue;
        }
        const auto [a, b, c] = triangle_of(surface.held.shape, cell);
        const std::array edges{b - a, c - b, a - c};
        const Point normal = cross(edges[0], edges[1]);
        measures.area += norm(normal) / 2;
        measures.volume += dot(a, normal) / 6;
        for (int corner = 0; corner < 3; ++corner) {
            const Point& in = edges[corner];
            const Point& out = edges[(corner + 1) % 3];
            largest_cosine =
                std::max(largest_cosine, -dot(in, out) / std::sqrt(squared(in) * squared(out)));
        }
    }
    const Box box = box_of_all_ranks(surface.held.shape.points, ranks);
    return {ranks.sum(measures.area), ranks.sum(measures.volume),
            std::acos(std::min(ranks.max(largest_cosine), 1.0)) * 180 / std::numbers::pi,
            box.high - box.low};
}

bool crosses_itself(const DividedForm& form) {
    if (form.dimension() == 1) {
        return curve_crosses_itself(gather_whole(form).shape);
    }
    const std::vector<Visitor> visitors = trade_triangles_within_reach(form);
    return form.ranks.any(visitors.empty() ? any_triangles_cross(form.held.shape)
                                           : any_triangles_cross(joined_by(visitors, form)));
}

bool has_collapsed(const CellList& shape, std::span<const Point> before) {
    for (int cell = 0; cell < count_cells(shape); ++cell) {
        const auto corners = corners_of(shape, cell);
        // A triangle that has passed through a point keeps its normal, but not its edges.
        const Point edge = shape.points[corners[1]] - shape.points[corners[0]];
        if (!(dot(edge, before[corners[1]] - before[corners[0]]) > 0 &&
              dot(cell_normal(shape.points, corners), cell_normal(before, corners)) > 0)) {
            return true;
        }
    }
    return false;
}

}  // namespace morphogen
