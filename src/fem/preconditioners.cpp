#include "fem/preconditioners.hpp"

namespace morphogen {
namespace {

// PETSc's own factors are about ten times faster to use than those of MUMPS, and each is used many
// times. They are slower to make, which tells only on large meshes.
constexpr std::array<std::int64_t, 3> most_nodes_without_mumps{10000000, 300000, 20000};

constexpr bool has_mumps = PetscDefined(HAVE_MUMPS);
constexpr MatOrderingType fill_reducing_order =
    PetscDefined(HAVE_SUITESPARSE) ? MATORDERINGAMD : MATORDERINGND;

PC preconditioner_of(KSP solver) {
    PC preconditioner = nullptr;
    check(KSPGetPC(solver, &preconditioner));
    return preconditioner;
}

/// Each fine node takes the mean of its two parents.
Owned<Mat> interpolation(const Mesh& coarse, const Mesh& fine, int block_size) {
    Owned<Mat> scalar;
    check(MatCreateAIJ(fine.ranks.native(), fine.owned_nodes, coarse.owned_nodes, PETSC_DETERMINE,
                       PETSC_DETERMINE, 2, nullptr, 2, nullptr, scalar.out()));
    for (int node = 0; node < fine.owned_nodes; ++node) {
        for (const std::int64_t parent : fine.parents[node]) {
            check(MatSetValue(scalar, static_cast<PetscInt>(fine.rows[node]),
                              static_cast<PetscInt>(parent), 0.5, ADD_VALUES));
        }
    }
    check(MatAssemblyBegin(scalar, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(scalar, MAT_FINAL_ASSEMBLY));
    Owned<Mat> blocked;
    check(MatCreateMAIJ(scalar, block_size, blocked.out()));
    return blocked;
}

void use_gauss_seidel(KSP smoother, Mat matrix) {
    check(KSPSetOperators(smoother, matrix, matrix));
    check(KSPSetType(smoother, KSPRICHARDSON));
    check(KSPSetTolerances(smoother, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 1));
    check(PCSetType(preconditioner_of(smoother), PCSOR));
    check(PCSORSetSymmetric(preconditioner_of(smoother), SOR_LOCAL_SYMMETRIC_SWEEP));
}

}  // namespace

void use_factorisation(PC preconditioner, const Mesh& mesh, bool symmetric) {
    const bool by_mumps =
        has_mumps && mesh.total_nodes > most_nodes_without_mumps.at(mesh.dimension - 1);
    if (mesh.ranks.size() > 1 && !by_mumps) {
        KSP on_each_rank = nullptr;
        check(PCSetType(preconditioner, PCREDUNDANT));
        check(PCRedundantGetKSP(preconditioner, &on_each_rank));
        preconditioner = preconditioner_of(on_each_rank);
    }
    check(PCSetType(preconditioner, symmetric ? PCCHOLESKY : PCLU));
    // PETSc's default calls any pivot under 1e-14 zero, whatever the user's units.
    check(PCFactorSetZeroPivot(preconditioner, 0));
    if (by_mumps) {
        check(PCFactorSetMatSolverType(preconditioner, MATSOLVERMUMPS));
    } else {
        check(PCFactorSetMatOrderingType(
            preconditioner, mesh.dimension == 1 ? MATORDERINGNATURAL : fill_reducing_order));
    }
}

void use_multigrid(PC preconditioner, std::span<const Operators* const> levels,
                   const std::vector<BlockMatrix>& matrices, int block_size, bool symmetric) {
    const auto count = static_cast<PetscInt>(levels.size());
    check(PCSetType(preconditioner, PCMG));
    check(PCMGSetLevels(preconditioner, count, nullptr));
    check(PCMGSetGalerkin(preconditioner, PC_MG_GALERKIN_NONE));
    // The residuals inside a cycle must come from the same (lagging) matrices as its sweeps.
    check(PCSetUseAmat(preconditioner, PETSC_FALSE));

    KSP solver = nullptr;
    check(PCMGGetCoarseSolve(preconditioner, &solver));
    check(KSPSetOperators(solver, matrices[0], matrices[0]));
    use_factorisation(preconditioner_of(solver), levels[0]->mesh, symmetric);
    for (PetscInt level = 1; level < count; ++level) {
        check(PCMGSetInterpolation(
            preconditioner, level,
            interpolation(levels[level - 1]->mesh, levels[level]->mesh, block_size)));
        check(PCMGGetSmoother(preconditioner, level, &solver));
        use_gauss_seidel(solver, matrices[level]);
    }
}

}  // namespace morphogen
