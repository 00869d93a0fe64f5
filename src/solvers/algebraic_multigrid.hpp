#pragma once

#include <petscmat.h>

#include <vector>

#include "core/communicator.hpp"
#include "fem/block_matrix.hpp"
#include "petsc/handle.hpp"

namespace morphogen {

struct CoarseLevel {
    Owned<Mat> matrix;
    Owned<Mat> interpolation;  ///< to the next finer level
};

/// Whether over a quarter of a diffusion matrix's rows have a diagonal of more than `ratio` times
/// their sum. That is about the number of nodes that a change spreads to, and without multigrid the
/// iterations grow with its root. Collective.
bool is_stiffer_than(double ratio, Mat matrix, const Communicator& ranks);

/// Ever coarser versions of a diffusion matrix, for multigrid on a mesh that refines no other. The
/// coarsest comes last, and is one that Gauss-Seidel solves well. Collective.
///
/// PETSc's GAMG and hypre do this better, but take longer than a mesh that grows lasts.
std::vector<CoarseLevel> coarsen(Mat matrix, const Communicator& ranks);

/// The interpolations between ever coarser subsets of a mesh's nodes, the finest first. There are
/// `most` of them, or fewer if a factorisation is cheap by then. Collective.
std::vector<Owned<Mat>> interpolations_for(const Operators& operators, int most);

/// Coarser versions of a matrix for several species, with those interpolations. Collective.
std::vector<CoarseLevel> coarsen(const BlockMatrix& matrix,
                                 std::span<const Owned<Mat>> interpolations);

}  // namespace morphogen
