#include "fem/ghosts.hpp"

namespace morphogen {

Ghosts::Ghosts(const Mesh& mesh, int width)
    : owned_values_(static_cast<std::size_t>(mesh.owned_nodes) * width) {
    if (mesh.ranks.size() == 1) {
        return;
    }
    std::vector<PetscInt> wanted;
    for (int node = mesh.owned_nodes; node < mesh.node_count(); ++node) {
        for (int component = 0; component < width; ++component) {
            wanted.push_back(static_cast<PetscInt>(mesh.rows[node] * width + component));
        }
    }
    PetscLayout layout = nullptr;
    check(PetscLayoutCreateFromSizes(mesh.ranks.native(), static_cast<PetscInt>(owned_values_),
                                     PETSC_DECIDE, 1, &layout));
    check(PetscSFCreate(mesh.ranks.native(), forest_.out()));
    const PetscErrorCode outcome =
        PetscSFSetGraphLayout(forest_, layout, static_cast<PetscInt>(wanted.size()), nullptr,
                              PETSC_COPY_VALUES, wanted.data());
    check(PetscLayoutDestroy(&layout));
    check(outcome);
}

void Ghosts::update(std::span<double> values) const {
    if (forest_ != nullptr) {
        double* ghosts = values.data() + owned_values_;
        check(PetscSFBcastBegin(forest_, MPI_DOUBLE, values.data(), ghosts, MPI_REPLACE));
        check(PetscSFBcastEnd(forest_, MPI_DOUBLE, values.data(), ghosts, MPI_REPLACE));
    }
}

}  // namespace morphogen
