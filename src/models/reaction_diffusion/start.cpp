#include "models/reaction_diffusion/start.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "mesh/build_meshes.hpp"
#include "models/reaction_diffusion/furnishings.hpp"
#include "models/reaction_diffusion/initial_values.hpp"

namespace morphogen::reaction_diffusion {
namespace {

/// With fewer on its coarsest mesh, multigrid stops converging on the long steps.
constexpr double fewest_nodes_per_wavelength_for_multigrid = 6;

constexpr int most_halvings = 16;

/// By dimension. Past this, a mesh with no coarser versions first tries an iterative solver.
constexpr std::array<std::int64_t, 3> most_nodes_to_factorise_at_once{1000000000, 8000, 1000};

/// Measured with two species. Linear solves are with multigrid; a factorisation takes more.
double bytes_per_node(double species, bool solves, int dimension) {
    const double for_tetrahedra = dimension == 3 ? 550 : 0;
    return for_tetrahedra + (solves ? 1700 + 300 * species * species : 380 + 100 * species);
}

/// By dimension: what a node's share of the dual mesh takes.
constexpr std::array<double, 3> bytes_for_edges{300, 800, 1700};

/// PETSc's indices have 32 bits. They count all unknowns, and each rank's matrix entries.
bool fits_indices(double nodes, double species, bool solves, const Communicator& ranks) {
    const double per_rank = nodes / ranks.size() * 16 * (solves ? species * species : 1);
    return std::max(solves ? nodes * species : 0, per_rank) <= 2e9;
}

bool must_solve(const Settings& settings) {
    return settings.stepping.scheme == Scheme::picard ||
           settings.solver != SolverChoice::automatic ||
           settings.reactions.equations.has_algebraic_species();
}

void require_room_for(const Settings& settings, const MeshRecipe& geometry,
                      const Communicator& ranks) {
    const double nodes = geometry.node_estimate;
    const auto species = static_cast<double>(settings.reactions.species.size());
    const double for_edges =
        settings.reactions.equations.is_plain() ? 0 : bytes_for_edges.at(geometry.dimension - 1);
    require_memory(
        nodes * (bytes_per_node(species, must_solve(settings), geometry.dimension) + for_edges),
        ranks, settings.mesh.size_origin);
    if (!fits_indices(nodes, species, must_solve(settings), ranks)) {
        throw InputError(fmt::format("{}: too large: {:.3g} nodes overflow 32-bit indices",
                                     settings.mesh.size_origin, nodes));
    }
}

}  // namespace

bool takes_papers_steps(const Settings& settings) {
    return settings.stepping.scheme == Scheme::picard && settings.reactions.equations.is_plain() &&
           settings.mesh.radial_power == 0 && !settings.driven_growth;
}

Problem build_problem(Settings& settings, MeshRecipe& geometry, const Communicator& ranks,
                      Mass mass) {
    require_room_for(settings, geometry, ranks);
    // Only now is it known whether a mesh file is periodic.
    if (settings.driven_growth && squared(geometry.period) > 0) {
        throw InputError(settings.growth.leading_law().origin() +
                         ": the species cannot drive the growth of a periodic mesh; for a ring, "
                         "use normal_speed on a circle");
    }
    if (const std::string objection = objection_if_periodic(settings.growth);
        !objection.empty() && squared(geometry.period) > 0) {
        throw InputError(fmt::format("{}: {}", settings.growth.leading_law().origin(), objection));
    }
    Reactions& reactions = settings.reactions;
    Furnishings furnishings = furnish(settings, geometry, ranks);
    std::vector<Mesh> meshes = build_meshes(geometry, ranks);
    geometry.coarse_mesh = nullptr;  // it may hold a whole file
    Problem problem(std::move(meshes), settings.growth, reactions.equations, mass,
                    std::move(furnishings));
    if (!reactions.equations.is_plain()) {
        reactions.equations.surroundings = problem.equations.surroundings;
        // Where an amount is conserved, its mean says which steady state is meant.
        reactions.typical_values = initial_means(problem, reactions);
    }
    return problem;
}

double nodes_per_wavelength(Domain& domain, double wavelength, double time) {
    domain.move_to(Instant::at(time));
    return wavelength / domain.widest_spacing();
}

void choose_solver(Problem& problem, const Settings& settings, const LinearTheory& theory,
                   double time) {
    // The picard scheme has positive definite matrices, which any coarse mesh serves.
    const bool must_resolve = settings.solver == SolverChoice::automatic &&
                              !takes_papers_steps(settings) && theory.wavelength;
    const double finest =
        must_resolve ? nodes_per_wavelength(problem.domain(), *theory.wavelength, time) : INFINITY;
    const bool may_coarsen =
        settings.solver == SolverChoice::automatic || settings.solver == SolverChoice::multigrid;
    const Mesh& mesh = problem.mesh();
    const bool is_large_and_alone =
        problem.finest_level() == 0 &&
        mesh.total_nodes > most_nodes_to_factorise_at_once[mesh.dimension - 1];
    if (settings.solver == SolverChoice::iterative ||
        (settings.solver == SolverChoice::automatic && is_large_and_alone)) {
        problem.on_one_mesh = OnOneMesh::factorise_incompletely;
    }
    int halvings = 0;
    while (may_coarsen && halvings < most_halvings &&
           std::ldexp(finest, -halvings - 1) >= fewest_nodes_per_wavelength_for_multigrid) {
        ++halvings;
    }
    if (problem.finest_level() == 0 && mesh.dimension > 1) {
        problem.coarsenings = halvings;
        if (settings.solver == SolverChoice::multigrid) {
            problem.on_one_mesh = OnOneMesh::coarsen_mesh;
        }
    }
    problem.keep_levels(1 + std::min(halvings, problem.finest_level()));
}

std::unique_ptr<Stepper> make_stepper(Problem& problem, const Settings& settings,
                                      const LinearTheory& theory, std::uint64_t seed) {
    const Stepping& stepping = settings.stepping;
    if (takes_papers_steps(settings)) {
        return make_picard_stepper(problem, stepping.step, stepping.picard_iterations);
    }
    const Communicator& ranks = problem.mesh().ranks;
    const auto nodes = static_cast<double>(problem.mesh().total_nodes);
    const double species = problem.species_count();
    using enum AdaptiveSettings::Method;
    const bool can_solve =
        fits_indices(nodes, species, true, ranks) &&
        fits_in_memory(nodes * bytes_per_node(species, true, problem.mesh().dimension), ranks);
    const auto method =
        must_solve(settings) ? only_implicit : (can_solve ? cheapest : only_explicit);
    const bool is_fixed = stepping.scheme == Scheme::picard;
    if (is_fixed || problem.equations.has(DerivedField::Kind::noise)) {
        return make_planned_stepper(problem,
                                    {.duration = stepping.end,
                                     .step = is_fixed ? std::optional(stepping.step) : std::nullopt,
                                     .tolerance = stepping.tolerance,
                                     .method = method,
                                     .seed = seed});
    }
    // With flows, a pattern may travel for good.
    return make_adaptive_stepper(problem, {.tolerance = stepping.tolerance,
                                           .duration = stepping.end,
                                           .method = method,
                                           .forms_turing_pattern = theory.is_turing_unstable &&
                                                                   !problem.equations.has_flows()});
}

}  // namespace morphogen::reaction_diffusion
