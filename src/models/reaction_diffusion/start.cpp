#include "models/reaction_diffusion/start.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/random.hpp"
#include "mesh/build_meshes.hpp"
#include "pde/steppers/collapse.hpp"

namespace morphogen::reaction_diffusion {
namespace {

/// With fewer on its coarsest mesh, multigrid stops converging on the long steps.
constexpr double fewest_nodes_per_wavelength_for_multigrid = 6;

/// By dimension. Past this, a mesh with no coarser versions first tries an iterative solver.
constexpr std::array<std::int64_t, 3> most_nodes_to_factorise_at_once{1000000000, 8000, 1000};

/// Measured with two species. Linear solves are with multigrid; a factorisation takes more.
double bytes_per_node(double species, bool solves) {
    return solves ? 1700 + 300 * species * species : 380 + 100 * species;
}

/// PETSc's indices have 32 bits. They count all unknowns, and each rank's matrix entries.
bool fits_indices(double nodes, double species, bool solves, const Communicator& ranks) {
    const double per_rank = nodes / ranks.size() * 16 * (solves ? species * species : 1);
    return std::max(solves ? nodes * species : 0, per_rank) <= 2e9;
}

bool must_solve(const Settings& settings) {
    return settings.stepping.scheme == Scheme::picard || settings.solver != SolverChoice::automatic;
}

void require_room_for(const Settings& settings, const MeshRecipe& geometry,
                      const Communicator& ranks) {
    const double nodes = geometry.node_estimate;
    const auto species = static_cast<double>(settings.reactions.species.size());
    require_memory(nodes * bytes_per_node(species, must_solve(settings)), ranks,
                   settings.mesh.size_origin);
    if (!fits_indices(nodes, species, must_solve(settings), ranks)) {
        throw InputError(fmt::format("{}: too large: {:.3g} nodes overflow 32-bit indices",
                                     settings.mesh.size_origin, nodes));
    }
}

}  // namespace

Problem build_problem(const Settings& settings, const MeshRecipe& geometry,
                      const Communicator& ranks, Mass mass) {
    require_room_for(settings, geometry, ranks);
    // Only now is it known whether a mesh file is periodic.
    if (const std::string objection = objection_if_periodic(settings.growth);
        !objection.empty() && squared(geometry.period) > 0) {
        throw InputError(fmt::format("{}: {}", settings.growth.leading_law().origin(), objection));
    }
    return {build_meshes(geometry, ranks), settings.growth, settings.reactions.equations, mass};
}

double nodes_per_wavelength(Domain& domain, double wavelength, double time) {
    domain.move_to(Instant::at(time));
    return wavelength / domain.widest_spacing();
}

void choose_solver(Problem& problem, const Settings& settings, const LinearTheory& theory,
                   double time) {
    // The picard scheme has positive definite matrices, which any coarse mesh serves.
    const bool must_resolve = settings.solver == SolverChoice::automatic &&
                              settings.stepping.scheme == Scheme::adaptive && theory.wavelength;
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
    int levels = 1;
    while (may_coarsen && levels <= problem.finest_level() &&
           std::ldexp(finest, -levels) >= fewest_nodes_per_wavelength_for_multigrid) {
        ++levels;
    }
    problem.keep_levels(levels);
}

std::unique_ptr<Stepper> make_stepper(Problem& problem, const Settings& settings,
                                      const LinearTheory& theory) {
    const Stepping& stepping = settings.stepping;
    if (stepping.scheme == Scheme::picard) {
        return make_picard_stepper(problem, stepping.step, stepping.picard_iterations);
    }
    const Communicator& ranks = problem.mesh().ranks;
    const auto nodes = static_cast<double>(problem.mesh().total_nodes);
    const double species = problem.species_count();
    using enum AdaptiveSettings::Method;
    const bool can_solve = fits_indices(nodes, species, true, ranks) &&
                           fits_in_memory(nodes * bytes_per_node(species, true), ranks);
    return make_adaptive_stepper(
        problem,
        {.tolerance = stepping.tolerance,
         .duration = stepping.end,
         .method = must_solve(settings) ? only_implicit : (can_solve ? cheapest : only_explicit),
         .forms_turing_pattern = theory.is_turing_unstable});
}

std::vector<double> initial_values(Problem& problem, const Reactions& reactions,
                                   const LinearTheory& theory, std::uint64_t seed) {
    Domain& domain = problem.domain();
    const Mesh& mesh = domain.mesh();
    domain.move_to(Instant::at(0));
    for (const Species& species : reactions.species) {
        if (!species.initial && !theory.steady_state) {
            throw InputError(species.initial_origin +
                             ": missing, and no uniform steady state was found to start from");
        }
    }
    std::vector<double> values;
    values.reserve(mesh.owned_nodes * reactions.species.size());
    mesh.ranks.together([&] {
        for (int node = 0; node < mesh.owned_nodes; ++node) {
            const Point point = domain.point(node);
            Random random(seed, Purpose("initial noise"), mesh.node_ids[node]);
            for (std::size_t index = 0; index < reactions.species.size(); ++index) {
                const Species& species = reactions.species[index];
                const double value = species.initial
                                         ? (*species.initial)({point.x, point.y, point.z})
                                         : (*theory.steady_state)[index];
                values.push_back(value + species.noise * random.uniform(-1, 1));
                if (!std::isfinite(values.back())) {
                    throw InputError(fmt::format("{}: not a finite number at {}",
                                                 species.initial_origin,
                                                 describe_place(domain, node)));
                }
            }
        }
    });
    return values;
}

void require_finite_start(const Problem& problem, std::span<const double> values) {
    Sources sources(problem.equations);
    SpeciesColumns columns(problem.species_count(), problem.mesh());
    columns.read(values);
    const std::string fault =
        problem.mesh().ranks.first_message(first_source_fault(problem, sources, 0, columns));
    if (!fault.empty()) {
        throw InputError(fault + " for the starting values");
    }
}

}  // namespace morphogen::reaction_diffusion
