#include "mesh/readers/polygons.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>
#include <set>

#include "core/error.hpp"
#include "mesh/regions.hpp"

namespace morphogen {
namespace {

/// As a share of the surface's extent. It allows for positions in single precision.
constexpr double welding_distance = 1e-6;

/// Splitting a face takes as long as the cube of its corners.
constexpr std::size_t most_corners_of_a_face = 1000;

using Triangle = std::array<int, 3>;

/// How well shaped the triangle at a corner of the `ring` is; not positive if it leaves the
/// polygon.
double merit_of_ear(const Triangle& ear, const std::vector<int>& ring,
                    std::span<const Point> corners, const Point& normal) {
    const auto turn = [&](int a, int b, int c) {
        return dot(cross(corners[b] - corners[a], corners[c] - corners[a]), normal);
    };
    const auto [a, b, c] = ear;
    for (const int other : ring) {
        if (other != a && other != b && other != c && turn(a, b, other) >= 0 &&
            turn(b, c, other) >= 0 && turn(c, a, other) >= 0) {
            return 0;
        }
    }
    return turn(a, b, c) / (squared(corners[b] - corners[a]) + squared(corners[c] - corners[b]) +
                            squared(corners[a] - corners[c]));
}

/// The vertices that faces use. Any others must not count towards the extent.
std::vector<std::int32_t> used_vertices(const Polygons& surface) {
    std::vector<std::int32_t> used;
    for (std::size_t face = 0; face < surface.faces.size(); ++face) {
        if (surface.faces[face].size() > most_corners_of_a_face) {
            throw InputError(fmt::format("face {} has over {} corners; save it as triangles",
                                         face + 1, most_corners_of_a_face));
        }
        for (const std::int64_t vertex : surface.faces[face]) {
            if (vertex < 0 || vertex >= std::ssize(surface.vertices)) {
                throw InputError(
                    fmt::format("face {} uses a vertex that is not in the file", face + 1));
            }
            if (!std::isfinite(squared(surface.vertices[vertex]))) {
                throw InputError(
                    fmt::format("face {} has a corner without a finite x, y and z", face + 1));
            }
            used.push_back(static_cast<std::int32_t>(vertex));
        }
    }
    return used;
}

class Welder {
public:
    explicit Welder(const Box& extent)
        : low_(extent.low), reach_(welding_distance * norm(extent.high - extent.low)) {}

    void add_face(const std::vector<std::int64_t>& face, const std::vector<Point>& vertices) {
        std::vector<int> nodes;
        std::vector<Point> corners;
        for (const std::int64_t vertex : face) {
            const int node = node_at(vertices[vertex]);
            if (nodes.empty() || node != nodes.back()) {
                nodes.push_back(node);
                corners.push_back(points_[node]);
            }
        }
        if (nodes.size() > 1 && nodes.front() == nodes.back()) {
            nodes.pop_back();
            corners.pop_back();
        }
        // A second copy of a polygon might be split along other diagonals.
        if (nodes.size() > 3 && !known_polygons_.emplace(nodes.begin(), nodes.end()).second) {
            return;
        }
        for (const auto [a, b, c] : split_polygon(corners)) {
            add_triangle({nodes[a], nodes[b], nodes[c]});
        }
    }

    RawMesh finish() {
        RawMesh mesh;
        for (std::size_t at = 0; at < triangles_.size(); ++at) {
            close_cracks_beside(at);
            const auto [a, b, c] = triangles_[at];
            mesh.elements.push_back({std::ssize(mesh.elements) + 1, 2, {a, b, c, -1}});
        }
        for (int node = 0; node < std::ssize(points_); ++node) {
            mesh.nodes[node] = points_[node];
        }
        mesh.warnings = doubts();
        return mesh;
    }

private:
    std::vector<std::string> doubts() const {
        std::map<std::pair<int, int>, int> faces_on_edge;
        for (const Triangle& corners : triangles_) {
            for (int side = 0; side < 3; ++side) {
                if (++faces_on_edge[std::minmax(corners[side], corners[(side + 1) % 3])] > 2) {
                    const Point& place = points_[corners[side]];
                    return {
                        fmt::format("more than two faces share an edge, as at ({:g}, {:g}, {:g}), "
                                    "so the surface branches or covers itself there",
                                    place.x, place.y, place.z)};
                }
            }
        }
        return {};
    }

    using Bin = std::array<int, 3>;

    /// Bins are far wider than the reach, so that most points need look into only one.
    Bin bin_of(const Point& point, double shift) const {
        const Point place = ((point - low_) / reach_ + Point{shift, shift, shift}) / 64;
        return {static_cast<int>(place.x), static_cast<int>(place.y), static_cast<int>(place.z)};
    }

    int node_at(const Point& point) {
        const Bin first = bin_of(point, -1);
        const Bin last = bin_of(point, 1);
        for (int x = first[0]; x <= last[0]; ++x) {
            for (int y = first[1]; y <= last[1]; ++y) {
                for (int z = first[2]; z <= last[2]; ++z) {
                    for (const int node : bins_[{x, y, z}]) {
                        if (norm(points_[node] - point) <= reach_) {
                            return node;
                        }
                    }
                }
            }
        }
        bins_[bin_of(point, 0)].push_back(static_cast<int>(points_.size()));
        points_.push_back(point);
        return static_cast<int>(points_.size()) - 1;
    }

    void add_triangle(Triangle corners) {
        const auto facing = [&](int at) {
            return norm(points_[corners[(at + 1) % 3]] - points_[corners[(at + 2) % 3]]);
        };
        const int widest = std::ranges::max(std::array{0, 1, 2}, {}, facing);
        const Point normal = cross(points_[corners[1]] - points_[corners[0]],
                                   points_[corners[2]] - points_[corners[0]]);
        Triangle sorted = corners;
        std::ranges::sort(sorted);
        if (std::ranges::adjacent_find(sorted) != sorted.end() || !known_.insert(sorted).second) {
            return;
        }
        if (norm(normal) > reach_ * facing(widest)) {
            triangles_.push_back(corners);
        } else if (facing(widest) > std::max(facing((widest + 1) % 3), facing((widest + 2) % 3))) {
            node_on_edge_[std::minmax(corners[(widest + 1) % 3], corners[(widest + 2) % 3])] =
                corners[widest];
        }
    }

    /// A flat triangle joined a long edge to two short ones. The triangle on the long edge is
    /// divided, so that it meets the short ones itself.
    void close_cracks_beside(std::size_t at) {
        for (int side = 0; side < 3; ++side) {
            const int next = (side + 1) % 3;
            const auto middle =
                node_on_edge_.find(std::minmax(triangles_[at][side], triangles_[at][next]));
            if (middle != node_on_edge_.end()) {
                Triangle other_half = triangles_[at];
                other_half[side] = triangles_[at][next] = middle->second;
                triangles_.push_back(other_half);
                return close_cracks_beside(at);
            }
        }
    }

    Point low_;
    double reach_;
    std::vector<Point> points_;
    std::map<Bin, std::vector<int>> bins_;
    std::vector<Triangle> triangles_;
    std::set<Triangle> known_;
    std::set<std::set<int>> known_polygons_;
    std::map<std::pair<int, int>, int> node_on_edge_;
};

}  // namespace

std::vector<Triangle> split_polygon(std::span<const Point> corners) {
    Point normal{};
    for (std::size_t at = 2; at < corners.size(); ++at) {
        normal = normal + cross(corners[at - 1] - corners[0], corners[at] - corners[0]);
    }
    std::vector<int> ring(corners.size());
    std::iota(ring.begin(), ring.end(), 0);
    std::vector<Triangle> triangles;
    while (ring.size() >= 3) {
        Triangle best{};
        double best_merit = 0;
        for (std::size_t at = 0; at < ring.size(); ++at) {
            const Triangle ear{ring[at], ring[(at + 1) % ring.size()],
                               ring[(at + 2) % ring.size()]};
            const double merit = merit_of_ear(ear, ring, corners, normal);
            // Rounding must not choose between the diagonals of a rectangle.
            if (at == 0 || merit > best_merit + 1e-6 * std::abs(best_merit)) {
                best = ear;
                best_merit = merit;
            }
        }
        triangles.push_back(best);
        std::erase(ring, best[1]);
    }
    return triangles;
}

RawMesh welded(const Polygons& surface) {
    const std::vector<std::int32_t> used = used_vertices(surface);
    const Box extent = box_around(surface.vertices, used);
    RawMesh mesh;
    if (!used.empty() && std::isnormal(squared(extent.high - extent.low))) {
        Welder welder(extent);
        for (const auto& face : surface.faces) {
            welder.add_face(face, surface.vertices);
        }
        mesh = welder.finish();
    }
    if (mesh.elements.empty()) {
        throw InputError("it has no faces with an area; points or lines alone make no surface");
    }
    return mesh;
}

}  // namespace morphogen
