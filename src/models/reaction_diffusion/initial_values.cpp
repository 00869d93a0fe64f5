#include "models/reaction_diffusion/initial_values.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "models/reaction_diffusion/earlier_run.hpp"
#include "pde/steppers/collapse.hpp"
#include "pde/steppers/stepper.hpp"
#include "pde/transport.hpp"

namespace morphogen::reaction_diffusion {
namespace {

/// At each own node. The domain must be at time 0.
std::vector<double> evaluated(const Expression& initial, const Domain& domain) {
    std::vector<double> values(domain.mesh().owned_nodes);
    std::vector<double> variables(initial.variable_count());
    for (int node = 0; node < std::ssize(values); ++node) {
        const Point point = domain.point(node);
        for (int variable = 0; variable < std::ssize(variables); ++variable) {
            variables[variable] =
                variable < 3 ? point[variable] : domain.fields[variable - 3][node];
        }
        values[node] = initial(variables);
    }
    return values;
}

/// Before any noise.
std::vector<double> start_of(int number, const Problem& problem, const Species& species,
                             const LinearTheory& theory) {
    if (species.initial) {
        return evaluated(*species.initial, problem.domain());
    }
    if (!theory.steady_state && !problem.equations.is_algebraic[number]) {
        throw InputError(species.initial_origin +
                         ": missing, and no uniform steady state was found to start from");
    }
    std::vector<double> uniform(problem.mesh().owned_nodes,
                                theory.steady_state ? (*theory.steady_state)[number] : 0);
    return uniform;
}

}  // namespace

std::vector<std::optional<double>> initial_means(Problem& problem, const Reactions& reactions) {
    problem.domain().move_to(Instant::at(0));
    std::vector<std::optional<double>> means = reactions.typical_values;
    for (int species = 0; species < problem.species_count(); ++species) {
        if (const auto& initial = reactions.species[species].initial;
            initial && !initial->is_constant()) {
            const auto [integral, size] =
                totals_over(problem.domain(), problem.equations.home_of(species),
                            evaluated(*initial, problem.domain()).data());
            means[species] =
                std::isfinite(integral) ? std::optional(integral / size) : std::nullopt;
        }
    }
    return means;
}

std::vector<double> initial_values(Problem& problem, const Settings& settings,
                                   const LinearTheory& theory, std::uint64_t seed) {
    Domain& domain = problem.domain();
    const Mesh& mesh = domain.mesh();
    const std::vector<Species>& all_species = settings.reactions.species;
    const int count = problem.species_count();
    domain.move_to(Instant::at(0));
    std::vector<std::optional<std::vector<double>>> starts(count);
    if (const auto& [path, origin] = settings.earlier_run; !path.empty()) {
        starts = values_from_frame(path, origin, settings.reactions.names(), mesh, domain.points());
        if (std::ranges::none_of(starts, [](const auto& start) { return start.has_value(); })) {
            throw InputError(fmt::format("{}: {} holds none of the species {}", origin, path,
                                         joined(settings.reactions.names())));
        }
    }
    std::vector<std::span<const double>> sizes(count);
    for (int species = 0; species < count; ++species) {
        sizes[species] = problem.node_sizes(species);
        if (!starts[species]) {
            starts[species] = start_of(species, problem, all_species[species], theory);
        }
    }
    std::vector<double> values;
    values.reserve(mesh.owned_nodes * all_species.size());
    mesh.ranks.together([&] {
        for (int node = 0; node < mesh.owned_nodes; ++node) {
            Random random(seed, Purpose("initial noise"), mesh.node_ids[node]);
            for (int species = 0; species < count; ++species) {
                const double value =
                    (*starts[species])[node] + all_species[species].noise * random.uniform(-1, 1);
                values.push_back(sizes[species][node] > 0 ? value : 0);
                if (!std::isfinite(values.back())) {
                    throw InputError(fmt::format("{}: not a finite number at {}",
                                                 all_species[species].initial_origin,
                                                 describe_place(domain, node)));
                }
            }
        }
    });
    return values;
}

void complete_start(Problem& problem, const Reactions& reactions, std::span<double> values,
                    double duration) {
    Sources sources(problem.equations);
    SpeciesColumns columns(problem.species_count(), problem.mesh());
    columns.read(values);
    std::optional<Transport> transport;
    if (!problem.equations.is_plain()) {
        transport.emplace(problem.equations, problem.domain());
        transport->ghosts().update(columns.all());
        transport->look_at(0, columns, {});
        transport->renew_fields();
    }
    // Growth like the root of time starts at infinite speed, which a boundary's species feels.
    const double time = transport && problem.domain().growth().moves() ? 1e-30 * duration : 0;
    const std::string fault =
        problem.mesh().ranks.first_message(first_source_fault(problem, sources, time, columns));
    if (!fault.empty()) {
        throw InputError(fault + " for the starting values");
    }
    try {
        if (transport) {
            transport->inspect();
        }
    } catch (const RunError& error) {
        throw InputError(error.what());
    }
    try {
        settle_algebraic_species(problem, values, 0, duration);
    } catch (const RunError& error) {
        const std::vector<bool>& is_algebraic = problem.equations.is_algebraic;
        const auto first = std::ranges::find(is_algebraic, true) - is_algebraic.begin();
        throw InputError(
            fmt::format("{}: {}", reactions.species.at(first).initial_origin, error.what()));
    }
}

}  // namespace morphogen::reaction_diffusion
