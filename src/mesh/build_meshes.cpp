#include "mesh/build_meshes.hpp"

#include "mesh/refinement.hpp"
#include "mesh/scatter.hpp"

namespace morphogen {
namespace {

std::pair<Regions, Patch> coarsest_patch(const MeshRecipe& recipe, const Communicator& ranks) {
    if (recipe.grid) {
        const Regions regions = regions_for(*recipe.grid, ranks);
        return {regions, patch_of(*recipe.grid, regions)};
    }
    CellList whole;
    ranks.on_root([&] { whole = recipe.coarse_mesh(); });
    const Regions regions = regions_for(whole, ranks);
    const bool with_edges = recipe.refinements > 0 && recipe.dimension == 2;
    return {regions, scatter(whole, with_edges, regions)};
}

}  // namespace

std::vector<Mesh> build_meshes(const MeshRecipe& recipe, const Communicator& ranks) {
    auto [regions, patch] = coarsest_patch(recipe, ranks);
    std::vector<Mesh> meshes;
    meshes.push_back(piece_of(patch, regions, recipe.row_length));
    for (int level = 1; level <= recipe.refinements; ++level) {
        patch = refined(patch, level < recipe.refinements, regions, recipe.midpoint);
        meshes.push_back(piece_of(patch, regions, recipe.row_length));
    }
    for (Mesh& mesh : meshes) {
        mesh.radial_power = recipe.radial_power;
    }
    meshes.back().period = recipe.period;
    meshes.back().seam_cells = recipe.seam_cells;
    return meshes;
}

}  // namespace morphogen
