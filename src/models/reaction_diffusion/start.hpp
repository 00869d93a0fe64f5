#pragma once

#include <cstdint>
#include <vector>

#include "models/reaction_diffusion/linear_theory.hpp"
#include "models/reaction_diffusion/settings.hpp"
#include "pde/steppers/stepper.hpp"

// Setting a run up. All of these are collective, and throw InputError on all ranks alike.

namespace morphogen::reaction_diffusion {

/// Refuses a mesh that is too large, and otherwise builds it with its coarser versions. What
/// a uniform state needs to know of the mesh is noted in `settings`.
Problem build_problem(Settings& settings, MeshRecipe& geometry, const Communicator& ranks,
                      Mass mass);

/// Whether the steps are those of Madzvamuse et al. (2002), which know reactions and constant
/// diffusion only.
bool takes_papers_steps(const Settings& settings);

/// How many nodes fall on one wavelength where the mesh is coarsest, at `time`.
double nodes_per_wavelength(Domain& domain, double wavelength, double time);

/// Chooses the linear solver, keeping the coarser meshes that multigrid should use. `time` is when
/// the domain is largest.
void choose_solver(Problem& problem, const Settings& settings, const LinearTheory& theory,
                   double time);

/// `problem` must outlive it.
std::unique_ptr<Stepper> make_stepper(Problem& problem, const Settings& settings,
                                      const LinearTheory& theory, std::uint64_t seed);

}  // namespace morphogen::reaction_diffusion
