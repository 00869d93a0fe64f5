// Each fast or derived form of the terms, against a plain one.

#include <hwy/targets.h>

#include <cmath>

#include "core/random.hpp"
#include "mesh/build_meshes.hpp"
#include "pde/steppers/explicit_rates.hpp"
#include "pde/steppers/implicit_equations.hpp"
#include "petsc/vectors.hpp"
#include "support/equations.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

constexpr int species_count = 3;
constexpr double now = 0.3;

struct Sample {
    MeshRecipe geometry;
    std::string scale;
    Tissue tissue = Tissue::at_rest;
};

/// Regular and irregular rows, over several blocks. The shear makes cells obtuse.
std::vector<Sample> samples() {
    return {{interval_geometry(2, 700), "1 + t"},
            {periodic_geometry(2, 1, 50), "1 + t", Tissue::stretching},
            {triangle_geometry(4, 1, false, 60), "1 + sqrt(t)"},
            {sphere_geometry(1, 20), "1"},
            {rectangle_geometry(2, 2, 30), "1 + t*(x + y)/2"},
            {disc_geometry(1, 30), "1 + t*x", Tissue::stretching}};
}

Problem problem_on(const Sample& sample) {
    return {build_meshes(sample.geometry, world()),
            {{of_time_and_position(sample.scale)}, sample.tissue},
            typed_equations({"a*b - x*a", "sin(t)*c/(1 + a^2.5)", "exp(-b) - c"}, {1, 20, 0}),
            Mass::lumped};
}

/// From 0 to 1, and often at either end.
std::vector<double> rough_values(const Mesh& mesh, std::uint64_t seed) {
    std::vector<double> values;
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        Random random(seed, Purpose("test"), mesh.node_ids[node]);
        for (int species = 0; species < species_count; ++species) {
            values.push_back(std::clamp(random.uniform(-0.3, 1.3), 0.0, 1.0));
        }
    }
    return values;
}

/// A state on a sample, with each species bounded by 0 and 1.
struct Bench {
    explicit Bench(const Sample& sample)
        : problem(problem_on(sample)),
          sources(problem.equations),
          transport(problem.equations, problem.domain()),
          values(species_count, problem.mesh()) {
        problem.domain().move_to(Instant::moving(now));
        values.read(rough_values(problem.mesh(), 1));
        transport.ghosts().update(values.all());
        transport.look_at(now, values, bounds);
    }

    /// Calls `visit(slot, neighbour)` along a node's row.
    template <class Visit>
    void along_row(int node, const Visit& visit) const {
        const Sparsity& sparsity = problem.domain().operators().sparsity;
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            visit(slot, sparsity.columns[slot]);
        }
    }

    SpeciesColumns transport_by_couplings() {
        const Domain& domain = problem.domain();
        SpeciesColumns rates(species_count, problem.mesh());
        for (const Coupling& coupling : transport.couplings()) {
            for (int node = 0; node < problem.mesh().owned_nodes; ++node) {
                const double mass = domain.mass_factor() * domain.operators().node_sizes[node];
                along_row(node, [&](int slot, int other) {
                    rates[coupling.species][node] += coupling.factor * coupling.entries[slot] *
                                                     values[coupling.by_species][other] / mass;
                });
            }
        }
        return rates;
    }

    /// The formula of ExplicitRates, node by node.
    SpeciesColumns plain_rates() {
        Domain& domain = problem.domain();
        const Operators& operators = domain.operators();
        SpeciesColumns rates = transport_by_couplings();
        SpeciesColumns corrections(species_count, problem.mesh());
        for_each_value([&](int species, int node) {
            const double value = values[species][node];
            const double most = transport.diffusivity(species) * domain.laplacian_factor() *
                                std::min(value, 1 - value) / 4;
            corrections[species][node] = std::clamp(
                domain.laplacian().mass_correction()[node] * rates[species][node], -most, most);
        });
        transport.ghosts().update(corrections.all());
        for_each_value([&](int species, int node) {
            const auto [x, y, z] = domain.point(node);
            rates[species][node] += sources.formulas()[0]->result(species)(
                {values[0][node], values[1][node], values[2][node], now, x, y, z});
            along_row(node, [&](int slot, int other) {
                rates[species][node] -= std::max(-operators.stiffness[slot], 0.0) /
                                        operators.node_sizes[node] *
                                        (corrections[species][other] - corrections[species][node]);
            });
        });
        return rates;
    }

    template <class Visit>
    void for_each_value(const Visit& visit) const {
        for (int species = 0; species < species_count; ++species) {
            for (int node = 0; node < problem.mesh().owned_nodes; ++node) {
                visit(species, node);
            }
        }
    }

    Problem problem;
    Sources sources;
    Transport transport;
    SpeciesColumns values;
    std::vector<Interval> bounds{species_count, {0, 1}};
};

TEST(ExplicitRates, AgreeWithThePlainFormulaOnEveryInstructionSet) {
    for (const Sample& sample : samples()) {
        Bench bench(sample);
        const SpeciesColumns expected = bench.plain_rates();
        const double fastest = bench.transport.speeds().total;
        for (const auto target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            SpeciesColumns found(species_count, bench.problem.mesh());
            ExplicitRates(bench.transport, bench.sources)
                .evaluate(now, bench.values, bench.bounds, found);
            double worst = 0;
            bench.for_each_value([&](int species, int node) {
                worst = std::max(worst, std::abs(found[species][node] - expected[species][node]));
                EXPECT_TRUE(std::isfinite(found[species][node]));
            });
            EXPECT_LT(worst, 1e-10 * fastest) << sample.scale << ' ' << hwy::TargetName(target);
        }
        hwy::SetSupportedTargetsForTest(0);
    }
}

TEST(Diffusion, ConservesAndNeverPushesPastABoundEvenOnObtuseCells) {
    Bench bench({rectangle_geometry(2, 2, 30), "1 + t*(x + y)/2", Tissue::stretching});
    Domain& domain = bench.problem.domain();
    ASSERT_TRUE(world().any(!domain.laplacian().negative_edges().empty()));
    Sources none(typed_equations({"0", "0", "0"}, {1, 20, 0}));
    SpeciesColumns rates(species_count, bench.problem.mesh());
    ExplicitRates(bench.transport, none).evaluate(now, bench.values, bench.bounds, rates);
    double gain = 0;
    bench.for_each_value([&](int species, int node) {
        const double value = bench.values[species][node];
        EXPECT_TRUE(value > 0 || rates[species][node] >= 0);
        EXPECT_TRUE(value < 1 || rates[species][node] <= 0);
        EXPECT_TRUE(species != 2 || rates[species][node] == 0);
        gain += rates[species][node] * domain.operators().node_sizes[node];
    });
    EXPECT_NEAR(world().sum(gain), 0, 1e-9);
}

/// The Jacobian takes the limiters as frozen, so there are no bounds here, and all species diffuse.
double error_of_jacobian(const Sample& sample) {
    Problem problem = problem_on(sample);
    problem.equations =
        typed_equations({"a*b - x*a", "sin(t)*c/(1 + a^2)", "exp(-b) - c"}, {1, 20, 3});
    Sources sources(problem.equations);
    Ranges ranges(species_count, true);
    ranges.include(std::array<Interval, 3>{{{-1, 1}, {-1, 5}, {-1, 0.1}}});
    ImplicitEquations equations(problem, sources, ranges, 1);
    equations.rescale();

    std::vector<double> state = rough_values(problem.mesh(), 1);
    const std::vector<double> direction = rough_values(problem.mesh(), 2);
    SpeciesColumns values(species_count, problem.mesh());
    values.read(state);
    equations.start({now, 2 * now, 1}, values, state);
    constexpr double shift = 70;
    const auto residual_at = [&](double distance) {
        std::vector<double> moved = state;
        std::vector<double> rates = direction;
        for (std::size_t at = 0; at < state.size(); ++at) {
            moved[at] += distance * direction[at];
            rates[at] *= distance * shift;
        }
        std::vector<double> result(state.size());
        equations.residual(now, moved, rates, result);
        return result;
    };
    const std::vector<double> ahead = residual_at(1e-5);
    const std::vector<double> behind = residual_at(-1e-5);

    BlockMatrix matrix(problem.domain().operators(), species_count, BlockMatrix::Storage::blocks);
    equations.jacobian(problem.finest_level(), now, shift, state, matrix);
    std::vector<double> product(state.size());
    const auto size = static_cast<int>(state.size());
    check(MatMult(matrix, VecView(world(), size, species_count).of(direction),
                  VecView(world(), size, species_count).of(product)));
    double worst = 0;
    for (std::size_t at = 0; at < state.size(); ++at) {
        const double slope = (ahead[at] - behind[at]) / 2e-5;
        worst = std::max(worst, std::abs(product[at] - slope) / (shift + std::abs(slope)));
    }
    return world().max(worst);
}

TEST(Jacobian, AgreesWithFiniteDifferences) {
    for (const Sample& sample : samples()) {
        EXPECT_LT(error_of_jacobian(sample), 1e-5) << sample.scale;
    }
}

}  // namespace
}  // namespace morphogen
