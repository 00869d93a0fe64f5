#pragma once

#include <petscksp.h>

#include <span>
#include <vector>

#include "fem/block_matrix.hpp"

namespace morphogen {

/// An exact factorisation: Cholesky if `symmetric`, else LU. It repeats bit for bit, except on
/// large meshes, which go to MUMPS if PETSc has it. `matrix` must outlive the preconditioner.
void use_factorisation(PC preconditioner, const BlockMatrix& matrix, bool symmetric);

/// One V-cycle with Gauss-Seidel sweeps. Both lists start with the coarsest mesh.
void use_multigrid(PC preconditioner, std::span<const Operators* const> levels,
                   const std::vector<BlockMatrix>& matrices, bool symmetric);

/// Likewise, with levels made from the matrix of one field's diffusion; or Jacobi, if that is
/// quicker because the field spreads over only a few cells.
void use_algebraic_multigrid(PC preconditioner, Mat matrix, const Communicator& ranks);

/// Likewise for any matrix of a mesh, with its `interpolations_for`, which must not be empty.
void use_algebraic_multigrid(PC preconditioner, const BlockMatrix& matrix,
                             std::span<const Owned<Mat>> interpolations);

}  // namespace morphogen
