#pragma once

#include <petscmat.h>

namespace morphogen {

/// The order of unknowns that keeps a factorisation sparsest, of those that this PETSc has.
constexpr MatOrderingType fill_reducing_order =
    PetscDefined(HAVE_SUITESPARSE) ? MATORDERINGAMD : MATORDERINGND;

}  // namespace morphogen
