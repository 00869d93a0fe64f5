#pragma once

#include <petscpc.h>

#include "fem/block_matrix.hpp"

namespace morphogen {

/// A forward and a backward Gauss-Seidel sweep on each rank, a node's species at a time. `matrix`
/// must have whole blocks, and outlive the preconditioner.
///
/// PETSc's PCSOR does the same, but from version 3.20 on it keeps the inverted diagonal of the
/// first values that such a matrix had.
void use_block_gauss_seidel(PC preconditioner, const BlockMatrix& matrix);

}  // namespace morphogen
