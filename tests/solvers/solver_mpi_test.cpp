// Our own preconditioners against PETSc's plain ones, and against known solutions.

#include <cmath>
#include <limits>

#include "mesh/shapes.hpp"
#include "pde/steppers/implicit_diffusion.hpp"
#include "solvers/block_gauss_seidel.hpp"
#include "solvers/gauss_seidel.hpp"
#include "support/helpers.hpp"
#include "support/local_part.hpp"

namespace morphogen {
namespace {

/// Of radius 1.
struct Dome {
    explicit Dome(double edge) : mesh(local_part(dome_mesh(1, 1, edge), world())) {
        operators.assemble(mesh.points);
    }

    /// With ghosts.
    std::vector<double> wave(double frequency) const {
        std::vector<double> values(mesh.points.size());
        std::transform(mesh.points.begin(), mesh.points.end(), values.begin(),
                       [&](const Point& at) { return std::sin(frequency * (at[0] + 2 * at[1])); });
        return values;
    }

    double distance(std::span<const double> first, std::span<const double> second,
                    int width = 1) const {
        double largest = 0;
        for (int node = 0; node < mesh.owned_nodes * width; ++node) {
            largest = std::max(largest, std::abs(first[node] - second[node]));
        }
        return world().max(largest);
    }

    Mesh mesh;
    Operators operators{mesh};
};

void use_plain_gauss_seidel(PC preconditioner) {
    check(PCSetType(preconditioner, PCSOR));
    check(PCSORSetSymmetric(preconditioner, SOR_LOCAL_SYMMETRIC_SWEEP));
}

Owned<KSP> two_sweeps_with(Mat matrix, const std::function<void(PC)>& choose) {
    Owned<KSP> solver;
    PC preconditioner = nullptr;
    check(KSPCreate(world().native(), solver.out()));
    check(KSPSetOperators(solver, matrix, matrix));
    check(KSPSetType(solver, KSPRICHARDSON));
    check(KSPSetTolerances(solver, 0, 0, PETSC_DEFAULT, 2));
    check(KSPSetInitialGuessNonzero(solver, PETSC_TRUE));
    check(KSPGetPC(solver, &preconditioner));
    choose(preconditioner);
    return solver;
}

/// One sweep as a preconditioner, two more as a smoother, and then the residual.
std::array<std::vector<double>, 2> sweep(const Dome& dome, void (*use)(PC)) {
    BlockMatrix matrix(dome.operators, 1, BlockMatrix::Storage::scalars);
    std::vector<double> entries = dome.operators.stiffness;
    dome.operators.add_weighted_mass(50, dome.wave(1), entries);
    matrix.fill(entries);

    PC preconditioner = nullptr;
    const Owned<KSP> solver = two_sweeps_with(matrix, [&](PC sweeps) {
        use(sweeps);
        preconditioner = sweeps;
    });

    const std::vector<double> right_side = dome.wave(7);
    std::vector<double> values(right_side.size(), std::numeric_limits<double>::quiet_NaN());
    VecView known(world(), dome.mesh.owned_nodes, 1);
    VecView unknown(world(), dome.mesh.owned_nodes, 1);
    check(PCApply(preconditioner, known.of(right_side), unknown.of(values)));
    check(KSPSolve(solver, known.of(right_side), unknown.of(values)));
    std::vector<double> residual(dome.mesh.owned_nodes);
    VecView result(world(), residual.size(), 1);
    check(residual_after_sweeps(matrix, known.of(right_side), unknown.of(values),
                                result.of(residual)));
    EXPECT_TRUE(std::ranges::all_of(residual, [](double value) { return std::isfinite(value); }));
    return {values, residual};
}

TEST(GaussSeidel, IsPetscsToSinglePrecision) {
    const Dome dome(0.1);
    const auto [values, residual] = sweep(dome, use_scalar_gauss_seidel);
    const auto [plain_values, plain_residual] = sweep(dome, use_plain_gauss_seidel);
    EXPECT_LT(dome.distance(values, plain_values), 1e-5);
    EXPECT_LT(dome.distance(residual, plain_residual), 1e-5);
}

/// Species that diffuse and turn into one another, at rates that `phase` changes.
void fill_coupled(BlockMatrix& matrix, double phase) {
    const Operators& operators = matrix.operators();
    const int width = matrix.block_size();
    matrix.fill([&](int node, std::span<double> blocks) {
        for (int entry = 0; entry < std::ssize(blocks); ++entry) {
            const int slot = operators.sparsity.row_starts[node] + entry / (width * width);
            const int in_block = entry % (width * width);
            const double own = in_block % (width + 1) == 0 ? operators.stiffness[slot] * phase : 0;
            blocks[entry] = own + 20 * operators.mass[slot] * std::sin(phase + in_block);
        }
    });
}

TEST(BlockGaussSeidel, IsPetscsAndFollowsTheMatrix) {
    const Dome dome(0.1);
    for (const int width : {2, 3, 4, 5}) {
        std::vector<double> right_side;
        for (int node = 0; node < dome.mesh.owned_nodes; ++node) {
            for (int species = 0; species < width; ++species) {
                right_side.push_back(std::cos(species + 5 * dome.mesh.points[node][0]));
            }
        }
        const auto smooth = [&](bool is_ours, std::initializer_list<double> phases) {
            BlockMatrix matrix(dome.operators, width, BlockMatrix::Storage::blocks);
            const Owned<KSP> solver = two_sweeps_with(matrix, [&](PC sweeps) {
                is_ours ? use_block_gauss_seidel(sweeps, matrix) : use_plain_gauss_seidel(sweeps);
            });
            std::vector<double> values(right_side.size());
            VecView known(world(), values.size(), width);
            VecView unknown(world(), values.size(), width);
            for (const double phase : phases) {
                fill_coupled(matrix, phase);
                std::ranges::fill(values, 0);
                check(KSPSolve(solver, known.of(right_side), unknown.of(values)));
            }
            return values;
        };
        EXPECT_LT(dome.distance(smooth(true, {1, 3}), smooth(false, {3}), width), 1e-13) << width;
    }
}

/// Recovers a wave that is held where x > 0.5. Jacobi would need hundreds of iterations.
TEST(ImplicitDiffusion, NeedsFewIterationsHoweverFineTheMesh) {
    check(PetscOptionsSetValue(nullptr, "-ksp_max_it", "30"));
    for (const double edge : {0.06, 0.015}) {
        const Dome dome(edge);
        const std::vector<double> exact = dome.wave(3);
        std::vector<double> values = exact;
        std::vector<double> weights = dome.operators.node_sizes;
        std::vector<double> right_side(weights.size());
        for (int node = 0; node < dome.mesh.owned_nodes; ++node) {
            right_side[node] =
                weights[node] * exact[node] + 2 * dome.operators.outflow(node, exact);
            if (dome.mesh.points[node][0] > 0.5) {
                weights[node] = std::numeric_limits<double>::infinity();
            } else {
                values[node] = 0;
            }
        }
        Ghosts(dome.mesh, 1).update(values);

        ImplicitDiffusion diffusion(dome.operators, 1, 1e-8);
        EXPECT_TRUE(diffusion.solve(0, {weights, 2, right_side}, values));
        EXPECT_FALSE(diffusion.has_fallen_back()) << edge;
        EXPECT_LT(dome.distance(values, exact), 1e-6) << edge;
    }
    check(PetscOptionsClearValue(nullptr, "-ksp_max_it"));
}

}  // namespace
}  // namespace morphogen
