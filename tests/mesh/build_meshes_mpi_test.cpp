#include <map>
#include <set>

#include "mesh/build_meshes.hpp"
#include "mesh/refinement.hpp"
#include "mesh/scatter.hpp"
#include "support/helpers.hpp"
#include "support/sample_meshes.hpp"

namespace morphogen {
namespace {

/// Changes with any cell's id, the order of its corners, their ids, or their places to six digits.
std::uint64_t digest_of(const Mesh& mesh) {
    std::uint64_t sum = 0;
    for (int cell = 0; cell < mesh.owned_cells; ++cell) {
        std::uint64_t digest = mesh.cell_ids[cell];
        const auto stir = [&](std::uint64_t number) {
            digest = (digest ^ (digest >> 29U) ^ number) * 0x9E3779B97F4A7C15U + 1;
        };
        for (const int node : mesh.cell(cell)) {
            stir(mesh.node_ids[node]);
            for (const auto axis : axes) {
                stir(std::llround(1e6 * mesh.points[node].*axis + std::numbers::inv_pi));
            }
        }
        sum += digest;
    }
    return mesh.ranks.sum(sum);
}

/// Checkpoints and noise go by id, so these digests, which are of version 0.1.0, must never change.
TEST(Meshes, KeepTheIdsOfStoredResults) {
    const std::vector<std::pair<MeshRecipe, std::uint64_t>> released{
        {interval_geometry(3, 101), 0x360E49EC38C951C4U},
        {periodic_geometry(3, 0, 50), 0x668940AA21392AC2U},
        {periodic_geometry(1, 1, 3), 0x91316DDE2743F171U},
        {periodic_geometry(2, 3, 37), 0xBF3A2F94D20AAD47U},
        {rectangle_geometry(2, 2, 300), 0x1A3D571EF7487D64U},
        {rectangle_geometry(3, 1, 333), 0x1DE2D6F7EBC21E14U},
        {triangle_geometry(4, 1, false, 500), 0x9A18DB86A5F13551U},
        {triangle_geometry(4, 1, true, 30), 0x0A9FEA4015D21017U},
        {disc_geometry(1.5, 400), 0x5138DF4B821A3E74U},
        {sphere_geometry(2, 200), 0x82CE9BD5BF2C0FFDU}};
    for (const auto& [recipe, digest] : released) {
        EXPECT_EQ(digest_of(build_meshes(recipe, world()).back()), digest);
    }
}

std::vector<MeshRecipe> awkward_recipes() {
    std::vector<MeshRecipe> recipes{refined(sphere_geometry(1, 1), 4),  // these two bulge most
                                    refined(disc_geometry(1, 2), 4),
                                    grid_geometry({1, 1, 1}, 1),
                                    grid_geometry({1, 2, 3}, 3, {false, true, true}),
                                    grid_geometry({3, 2, 1}, 9, {true, false, false}),
                                    grid_geometry({2, 1, 0}, 6, {false, true, false}),
                                    ball_geometry(1, 6),
                                    radial_geometry(1, 3, 2, 5)};
    for (const SampleMesh& sample : sample_meshes()) {
        recipes.push_back(sample.geometry);
    }
    return recipes;
}

TEST(Meshes, HaveTheSameIdsOnAnyRankCount) {
    for (const MeshRecipe& recipe : awkward_recipes()) {
        const Mesh whole = build_meshes(recipe, this_rank_alone()).back();
        const Mesh piece = build_meshes(recipe, world()).back();
        std::map<std::int64_t, std::vector<std::pair<std::int64_t, Point>>> expected;
        const auto corners_of = [](const Mesh& mesh, int cell) {
            std::vector<std::pair<std::int64_t, Point>> corners;
            for (const int node : mesh.cell(cell)) {
                corners.emplace_back(mesh.node_ids[node], mesh.points[node]);
            }
            return corners;
        };
        for (int cell = 0; cell < whole.cell_count(); ++cell) {
            expected[whole.cell_ids[cell]] = corners_of(whole, cell);
        }
        for (int cell = 0; cell < piece.cell_count(); ++cell) {
            EXPECT_EQ(corners_of(piece, cell), expected[piece.cell_ids[cell]]);
        }
        EXPECT_EQ(expected.rbegin()->first, piece.total_cells - 1);
        EXPECT_EQ(world().sum(piece.owned_cells), whole.cell_count());
        EXPECT_EQ(world().sum(piece.owned_nodes), whole.node_count());
    }
}

std::vector<Point> points_by_row(const Mesh& mesh) {
    return world().gather_to_all(
        std::vector(mesh.points.begin(), mesh.points.begin() + mesh.owned_nodes));
}

TEST(Meshes, KnowTheRowsOfGhostsAndParents) {
    for (const MeshRecipe& recipe : awkward_recipes()) {
        std::vector<Point> coarse;
        for (const Mesh& mesh : build_meshes(recipe, world())) {
            const std::vector<Point> points = points_by_row(mesh);
            EXPECT_TRUE(std::is_sorted(mesh.rows.begin() + mesh.owned_nodes, mesh.rows.end()));
            for (int node = 0; node < mesh.node_count(); ++node) {
                EXPECT_EQ(points.at(mesh.rows[node]), mesh.points[node]);
            }
            for (int node = 0; node < mesh.owned_nodes && !coarse.empty(); ++node) {
                const auto [first, second] = mesh.parents.at(node);
                EXPECT_EQ(first == second ? coarse.at(first)
                                          : recipe.midpoint(coarse.at(first), coarse.at(second)),
                          mesh.points[node]);
            }
            coarse = points;
        }
    }
}

TEST(Meshes, AreSharedEvenly) {
    for (const MeshRecipe& recipe :
         {triangle_geometry(4, 1, false, 300), sphere_geometry(1, 100), interval_geometry(1, 999),
          rectangle_geometry(1, 1, 200), periodic_geometry(1, 1, 200)}) {
        const Mesh piece = build_meshes(recipe, world()).back();
        EXPECT_LT(piece.node_count(), 1.1 * piece.total_nodes / world().size());
    }
}

TEST(Meshes, AreBuiltOnlyNearTheirOwners) {
    const Grid grid = periodic_geometry(1, 1, 200).grid.value();
    const Patch periodic = patch_of(grid, regions_for(grid, world()));
    EXPECT_LT(periodic.node_count(), 1.1 * periodic.total_nodes / world().size());

    // A coarse cell may reach into several regions, but its refinements are trimmed.
    const CellList whole =
        world().is_root() ? rectangle_geometry(1, 1, 2).coarse_mesh() : CellList{};
    const Regions regions = regions_for(whole, world());
    Patch patch = scatter(whole, true, regions);
    for (int level = 0; level < 7; ++level) {
        piece_of(patch, regions, RowLength::longest);
        patch = refined(patch, true, regions, halfway);
    }
    EXPECT_LT(patch.node_count(), 1.1 * patch.total_nodes / world().size());
}

/// How often the offsets from a node to its neighbours differ from those of the node before.
int changes_of_stencil(const Mesh& mesh) {
    std::vector<std::set<int>> offsets(mesh.node_count());
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        for (const int node : mesh.cell(cell)) {
            for (const int other : mesh.cell(cell)) {
                offsets[node].insert(other - node);
            }
        }
    }
    int changes = 0;
    for (int node = 1; node < mesh.owned_nodes; ++node) {
        changes += offsets[node] != offsets[node - 1] ? 1 : 0;
    }
    return changes;
}

TEST(Meshes, OfBoxesHaveLongRunsWithTheSameOffsets) {
    for (const MeshRecipe& recipe : {interval_geometry(1, 1000), rectangle_geometry(1, 1, 200),
                                     rectangle_geometry(50, 1, 1000), rectangle_geometry(1, 50, 20),
                                     periodic_geometry(1, 1, 200), periodic_geometry(50, 1, 1000),
                                     periodic_geometry(1, 50, 20)}) {
        const Mesh mesh = build_meshes(recipe, world()).back();
        EXPECT_LT(changes_of_stencil(mesh), mesh.owned_nodes / 20);
    }
}

}  // namespace
}  // namespace morphogen
