// The surface of a sphere, and a circle.

#include <cmath>
#include <map>
#include <numbers>

#include "mesh/shapes.hpp"

namespace morphogen {
namespace {

Point onto_sphere(const Point& point, double radius) {
    return radius / norm(point) * point;
}

/// Its edges are 2 long, and its faces turn anticlockwise seen from outside.
CellList icosahedron() {
    CellList mesh{.dimension = 2, .points = {}, .corners = {}};
    for (const double one : {-1.0, 1.0}) {
        for (const double phi : {-std::numbers::phi, std::numbers::phi}) {
            mesh.points.insert(mesh.points.end(), {{0, one, phi}, {one, phi, 0}, {phi, 0, one}});
        }
    }
    const auto touch = [&](int first, int second) {
        const Point edge = mesh.points[first] - mesh.points[second];
        return squared(edge) < 5;
    };
    for (int a = 0; a < 12; ++a) {
        for (int b = a + 1; b < 12; ++b) {
            for (int c = a + 1; c < 12; ++c) {
                if (touch(a, b) && touch(b, c) && touch(c, a) &&
                    dot(mesh.points[a], cross(mesh.points[b], mesh.points[c])) > 1) {
                    mesh.corners.insert(mesh.corners.end(), {a, b, c});
                }
            }
        }
    }
    return mesh;
}

}  // namespace

CellList sphere_mesh(double radius, int pieces) {
    const CellList solid = icosahedron();
    CellList mesh{.dimension = 2, .points = {}, .corners = {}};
    std::map<std::array<int, 12>, int> node_with_weights;  // shared by the faces that meet there
    for (std::size_t face = 0; face < solid.corners.size(); face += 3) {
        const auto node = [&](int i, int j) {
            std::array<int, 12> weights{};
            Point sum{};
            for (const auto& [corner, weight] : {std::pair(0, pieces - i - j), {1, i}, {2, j}}) {
                weights[solid.corners[face + corner]] = weight;
                sum = sum + weight * solid.points[solid.corners[face + corner]];
            }
            const auto [entry, is_new] = node_with_weights.try_emplace(weights, mesh.points.size());
            if (is_new) {
                mesh.points.push_back(onto_sphere(sum, radius));
            }
            return entry->second;
        };
        for (int i = 0; i < pieces; ++i) {
            for (int j = 0; i + j < pieces; ++j) {
                mesh.corners.insert(mesh.corners.end(),
                                    {node(i, j), node(i + 1, j), node(i, j + 1)});
                if (i + j + 1 < pieces) {
                    mesh.corners.insert(mesh.corners.end(),
                                        {node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)});
                }
            }
        }
    }
    return mesh;
}

MeshRecipe sphere_geometry(double radius, std::int64_t cells) {
    constexpr double diameters_per_icosahedron_edge = 0.55;
    const auto nodes_for = [](double pieces) { return 10 * pieces * pieces + 2; };
    MeshRecipe geometry;
    geometry.dimension = 2;
    double pieces = diameters_per_icosahedron_edge * static_cast<double>(cells);
    for (; nodes_for(pieces) > largest_coarse_mesh; pieces /= 2) {
        ++geometry.refinements;
    }
    pieces = std::ceil(pieces);
    geometry.node_estimate = nodes_for(std::ldexp(pieces, geometry.refinements));
    geometry.coarse_mesh = [=] { return sphere_mesh(radius, static_cast<int>(pieces)); };
    geometry.midpoint = [=](const Point& first, const Point& second) {
        return onto_sphere(halfway(first, second), radius);
    };
    return geometry;
}

MeshRecipe circle_geometry(double radius, std::int64_t cells) {
    // A multiple of four puts a node on each axis.
    const double nodes = 4 * std::ceil(std::numbers::pi * static_cast<double>(cells) / 4);
    MeshRecipe geometry;
    geometry.node_estimate = nodes;
    geometry.coarse_mesh = [=] {
        CellList mesh{.dimension = 1, .points = {}, .corners = {}};
        for (int node = 0; node < nodes; ++node) {
            const double angle = 2 * std::numbers::pi * node / nodes;
            mesh.points.push_back({radius * std::cos(angle), radius * std::sin(angle), 0});
            mesh.corners.insert(mesh.corners.end(), {node, node + 1 < nodes ? node + 1 : 0});
        }
        return mesh;
    };
    return geometry;
}

}  // namespace morphogen
