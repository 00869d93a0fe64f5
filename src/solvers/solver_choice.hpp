#pragma once

#include <string>

// What a model needs to know of the linear solvers, without PETSc's headers.

namespace morphogen {

/// The first choice of preconditioner on a mesh with no coarser versions.
enum class OnOneMesh {
    factorise,
    factorise_incompletely,  ///< suits steps that are short beside the diffusion time of a cell
    coarsen,                 ///< algebraic multigrid; only for one field's diffusion
    coarsen_mesh,            ///< algebraic multigrid for any equations
};

/// What to tell the user when the first choice has failed.
std::string fallback_warning(double time);

}  // namespace morphogen
