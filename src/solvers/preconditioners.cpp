#include "solvers/preconditioners.hpp"

#include "petsc/ordering.hpp"
#include "petsc/session.hpp"
#include "solvers/algebraic_multigrid.hpp"
#include "solvers/block_gauss_seidel.hpp"
#include "solvers/gauss_seidel.hpp"
#include "solvers/shared_lu.hpp"

namespace morphogen {
namespace {

// PETSc's own factors are about ten times faster to use than those of MUMPS, and each is used many
// times. They are slower to make, which tells only on large meshes.
constexpr std::array<std::int64_t, 3> most_nodes_without_mumps{10000000, 300000, 20000};

// Jacobi then needs about 30 iterations for two digits, which cost as much as multigrid's four.
constexpr double most_stiffness_for_jacobi = 150;

constexpr bool has_mumps = PetscDefined(HAVE_MUMPS);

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

void start_cycle(PC preconditioner, std::size_t levels) {
    check(PCSetType(preconditioner, PCMG));
    check(PCMGSetLevels(preconditioner, static_cast<PetscInt>(levels), nullptr));
    check(PCMGSetGalerkin(preconditioner, PC_MG_GALERKIN_NONE));
    // The residuals inside a cycle must come from the same (lagging) matrices as its sweeps.
    check(PCSetUseAmat(preconditioner, PETSC_FALSE));
}

KSP solver_on_level(PC cycle, std::size_t level, Mat matrix) {
    KSP solver = nullptr;
    check(PCMGGetSmoother(cycle, static_cast<PetscInt>(level), &solver));
    check(KSPSetOperators(solver, matrix, matrix));
    return solver;
}

/// Gives the level's smoother, which is still to be chosen.
PC add_level(PC cycle, std::size_t level, Mat matrix, Mat from_coarser) {
    check(PCMGSetInterpolation(cycle, static_cast<PetscInt>(level), from_coarser));
    KSP smoother = solver_on_level(cycle, level, matrix);
    check(KSPSetType(smoother, KSPRICHARDSON));
    check(KSPSetTolerances(smoother, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 1));
    return preconditioner_of(smoother);
}

void add_scalar_level(PC cycle, std::size_t level, Mat matrix, Mat from_coarser) {
    use_scalar_gauss_seidel(add_level(cycle, level, matrix, from_coarser));
    check(PCMGSetResidual(cycle, static_cast<PetscInt>(level), residual_after_sweeps, matrix));
}

bool suits_mumps(const Mesh& mesh, std::int64_t nodes) {
    return has_mumps && nodes > most_nodes_without_mumps.at(mesh.dimension - 1);
}

void use_library_factors(PC preconditioner, const Mesh& mesh, bool by_mumps, bool symmetric) {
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

}  // namespace

void use_factorisation(PC preconditioner, const BlockMatrix& matrix, bool symmetric) {
    const Mesh& mesh = matrix.operators().mesh;
    const bool by_mumps = suits_mumps(mesh, mesh.total_nodes);
    // A line has too little work in each front, and options for PETSc's factors must have effect.
    if (!by_mumps && !symmetric && mesh.dimension > 1 && matrix.has_whole_blocks() &&
        !has_petsc_option_with({"pc_factor_", "redundant_"})) {
        use_shared_lu(preconditioner, matrix);
        return;
    }
    use_library_factors(preconditioner, mesh, by_mumps, symmetric);
}

void use_multigrid(PC preconditioner, std::span<const Operators* const> levels,
                   const std::vector<BlockMatrix>& matrices, bool symmetric) {
    start_cycle(preconditioner, levels.size());
    use_factorisation(preconditioner_of(solver_on_level(preconditioner, 0, matrices[0])),
                      matrices[0], symmetric);
    for (std::size_t level = 1; level < levels.size(); ++level) {
        const BlockMatrix& matrix = matrices[level];
        const Owned<Mat> from_coarser =
            interpolation(levels[level - 1]->mesh, levels[level]->mesh, matrix.block_size());
        if (matrix.block_size() == 1) {
            add_scalar_level(preconditioner, level, matrix, from_coarser);
        } else {
            use_block_gauss_seidel(add_level(preconditioner, level, matrix, from_coarser), matrix);
        }
    }
}

void use_algebraic_multigrid(PC preconditioner, Mat matrix, const Communicator& ranks) {
    std::vector<CoarseLevel> coarser;
    if (is_stiffer_than(most_stiffness_for_jacobi, matrix, ranks)) {
        coarser = coarsen(matrix, ranks);
    }
    if (coarser.empty()) {
        check(PCSetType(preconditioner, PCJACOBI));
        return;
    }
    start_cycle(preconditioner, coarser.size() + 1);
    std::size_t level = coarser.size();
    for (const CoarseLevel& next : coarser) {
        add_scalar_level(preconditioner, level--, matrix, next.interpolation);
        matrix = next.matrix;
    }
    use_scalar_gauss_seidel(preconditioner_of(solver_on_level(preconditioner, 0, matrix)));
}

void use_algebraic_multigrid(PC preconditioner, const BlockMatrix& matrix,
                             std::span<const Owned<Mat>> interpolations) {
    const std::vector<CoarseLevel> coarser = coarsen(matrix, interpolations);
    start_cycle(preconditioner, coarser.size() + 1);
    Mat finer = matrix;
    std::size_t level = coarser.size();
    for (const CoarseLevel& next : coarser) {
        if (matrix.block_size() == 1) {
            add_scalar_level(preconditioner, level, finer, next.interpolation);
        } else if (PC sweeps = add_level(preconditioner, level, finer, next.interpolation);
                   level == coarser.size()) {
            use_block_gauss_seidel(sweeps, matrix);
        } else {
            check(PCSetType(sweeps, PCSOR));  // these matrices are never filled again
        }
        finer = next.matrix;
        --level;
    }
    PetscInt unknowns = 0;
    check(MatGetSize(finer, &unknowns, nullptr));
    const Mesh& mesh = matrix.operators().mesh;
    use_library_factors(preconditioner_of(solver_on_level(preconditioner, 0, finer)), mesh,
                        suits_mumps(mesh, unknowns / matrix.block_size()), false);
}

}  // namespace morphogen
