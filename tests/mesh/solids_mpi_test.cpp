// Boxes, balls, partly periodic grids and radial lines.

#include <map>
#include <numbers>

#include "mesh/build_meshes.hpp"
#include "mesh/simplex.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

using Counts = std::map<std::string, int>;

Counts nodes_in_places(const MeshRecipe& recipe) {
    const Mesh mesh = build_meshes(recipe, world()).back();
    Counts counts;
    for (const NamedPart& place : recipe.places) {
        int count = 0;
        for (int node = 0; node < mesh.owned_nodes; ++node) {
            count += place.holds(mesh.points[node], mesh.node_ids[node]) ? 1 : 0;
        }
        counts[place.name] = world().sum(count);
    }
    return counts;
}

/// Cells that are inside out count as negative.
double volume_of(const Mesh& mesh) {
    double volume = 0;
    for (int cell = 0; cell < mesh.owned_cells; ++cell) {
        const auto [a, b, c] = edges_of<3>(mesh, cell, mesh.points);
        volume += dot(cross(a, b), c) / 6;
    }
    return world().sum(volume);
}

TEST(Boxes, FillTheirVolumeAndListTheirSeamsLastWhicheverAxesArePeriodic) {
    for (unsigned bits = 0; bits < 8; ++bits) {
        const MeshRecipe recipe =
            grid_geometry({5, 4, 3}, 5, {(bits & 1U) != 0, (bits & 2U) != 0, (bits & 4U) != 0});
        const Mesh mesh = build_meshes(recipe, world()).back();
        EXPECT_NEAR(volume_of(mesh), 60, 1e-10);
        EXPECT_EQ(recipe.node_estimate, mesh.total_nodes);
        EXPECT_EQ(recipe.frame,
                  bits == 0 ? std::nullopt
                            : std::optional(std::array{Point{-2.5, -2, -1.5}, Point{2.5, 2, 1.5}}));
        for (int cell = 0; cell < mesh.cell_count(); ++cell) {
            const auto [low, high] = box_around(mesh.points, mesh.cell(cell));
            EXPECT_EQ(norm(high - low) > 2,
                      mesh.cell_ids[cell] >= mesh.total_cells - mesh.seam_cells);
        }
    }
}

TEST(Boxes, CoupleOnlyNeighboursAlongTheAxes) {
    const Mesh mesh = build_meshes(grid_geometry({3, 2, 2}, 3), world()).back();
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        const Simplex<3> simplex(edges_of<3>(mesh, cell, mesh.points));
        for (int first = 0; first < 4; ++first) {
            for (int second = 0; second < first; ++second) {
                const Point edge =
                    mesh.points[mesh.cell(cell)[first]] - mesh.points[mesh.cell(cell)[second]];
                EXPECT_NEAR(dot(simplex.gradients[first], simplex.gradients[second]),
                            norm(edge) < 1.1 ? -1 : 0, 1e-12);
            }
        }
    }
}

TEST(Boxes, NameTheSidesThatAreNotJoined) {
    EXPECT_EQ(nodes_in_places(grid_geometry({4, 3, 2}, 4)), (Counts{{"left", 12},
                                                                    {"right", 12},
                                                                    {"ends", 24},
                                                                    {"centre", 12},
                                                                    {"bottom", 15},
                                                                    {"top", 15},
                                                                    {"back", 20},
                                                                    {"front", 20},
                                                                    {"boundary", 54}}));
    EXPECT_EQ(nodes_in_places(grid_geometry({4, 3, 0}, 4, {true, false, false})),
              (Counts{{"bottom", 4}, {"top", 4}, {"boundary", 8}}));
    EXPECT_EQ(nodes_in_places(periodic_geometry(4, 3, 4)), Counts{});
}

TEST(Balls, HaveWellShapedCellsAndTheirBoundaryOnTheSphere) {
    const MeshRecipe recipe = ball_geometry(3, 16);
    const Mesh mesh = build_meshes(recipe, world()).back();
    EXPECT_EQ(recipe.node_estimate, mesh.total_nodes);
    EXPECT_EQ(nodes_in_places(recipe),
              (Counts{{"boundary", 642}, {"surface", 642}, {"centre", 1}}));
    EXPECT_NEAR(volume_of(mesh) / (36 * std::numbers::pi), 1, 0.01);
    for (const Point& point : mesh.points) {
        EXPECT_EQ(recipe.places[0].holds(point, 0), std::abs(norm(point) - 3) < 1e-14);
    }
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        const Simplex<3> simplex(edges_of<3>(mesh, cell, mesh.points));
        for (int first = 0; first < 4; ++first) {
            for (int second = 0; second < first; ++second) {
                const double cosine = -dot(unit_or(simplex.gradients[first], {}),
                                           unit_or(simplex.gradients[second], {}));
                const double between_faces = std::acos(cosine) * 180 / std::numbers::pi;
                ASSERT_TRUE(35 < between_faces && between_faces < 125) << between_faces;
            }
        }
    }
}

TEST(RadialLines, HaveNoBoundaryAtTheCentre) {
    Counts expected{{"boundary", 2}, {"ends", 2},  {"left", 1},
                    {"inner", 1},    {"right", 1}, {"outer", 1}};
    EXPECT_EQ(nodes_in_places(radial_geometry(0.1, 0.7, 1, 7)), expected);
    expected["boundary"] = expected["ends"] = expected["centre"] = 1;
    MeshRecipe solid = radial_geometry(0, 0.7, 2, 7);
    EXPECT_EQ(nodes_in_places(solid), expected);
    solid.refinements = 2;
    for (const Mesh& mesh : build_meshes(solid, world())) {
        const auto [low, high] = box_around(mesh.points);
        EXPECT_EQ(mesh.radial_power, 2);
        EXPECT_EQ(world().min(low.x), 0);
        EXPECT_EQ(world().max(high.x), 0.7);
    }
}

}  // namespace
}  // namespace morphogen
