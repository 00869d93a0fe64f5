// The shared factorisation must undo PETSc's own product with the matrix.

#include <cmath>

#include "core/random.hpp"
#include "mesh/shapes.hpp"
#include "petsc/vectors.hpp"
#include "solvers/dense.hpp"
#include "solvers/shared_lu.hpp"
#include "support/helpers.hpp"
#include "support/local_part.hpp"

namespace morphogen {
namespace {

/// Far from symmetric. The large entries of a node's own block lie beside its diagonal.
void fill_at_random(BlockMatrix& matrix, std::uint64_t seed) {
    const Operators& operators = matrix.operators();
    const int size = matrix.block_size();
    matrix.fill([&](int node, std::span<double> blocks) {
        Random random(seed, Purpose("matrix"), operators.mesh.node_ids[node]);
        std::ranges::generate(blocks, [&] { return random.uniform(-1, 1); });
        const int own = operators.sparsity.diagonals[node] - operators.sparsity.row_starts[node];
        for (int column = 0; column < size; ++column) {
            blocks[(own * size + column) * size + column] = 0;
            blocks[(own * size + column) * size + (column + 1) % size] = 5.0 * size;
        }
    });
}

double error_of_solving(PC preconditioner, const BlockMatrix& matrix) {
    std::vector<double> exact(matrix.operators().mesh.owned_nodes * matrix.block_size());
    Random random(1, Purpose("solution"), world().rank());
    std::ranges::generate(exact, [&] { return random.uniform(-1, 1); });
    std::vector<double> product(exact.size());
    std::vector<double> found(exact.size());
    VecView input(world(), exact.size(), matrix.block_size());
    VecView output(world(), exact.size(), matrix.block_size());
    check(MatMult(matrix, input.of(exact), output.of(product)));
    check(PCApply(preconditioner, input.of(product), output.of(found)));
    double squares = 0;
    for (std::size_t at = 0; at < exact.size(); ++at) {
        squares += std::pow(found[at] - exact[at], 2);
    }
    return std::sqrt(world().sum(squares));
}

// On the coarsest mesh, some ranks have no node that is not on the interface.
TEST(SharedLu, SolvesExactlyAndFollowsTheMatrix) {
    for (const double edge : {0.9, 0.3, 0.08}) {
        const Mesh mesh = local_part(dome_mesh(1, 1, edge), world());
        const Operators operators(mesh);
        for (const int block_size : {1, 2, 3, 7}) {
            BlockMatrix matrix(operators, block_size, BlockMatrix::Storage::blocks);
            Owned<PC> preconditioner;
            check(PCCreate(world().native(), preconditioner.out()));
            check(PCSetOperators(preconditioner, matrix, matrix));
            use_shared_lu(preconditioner, matrix);
            for (const std::uint64_t seed : {1, 2}) {
                fill_at_random(matrix, seed);
                EXPECT_LT(error_of_solving(preconditioner, matrix), 1e-11)
                    << edge << ", " << block_size;
            }
        }
    }
}

TEST(Dense, ASingularMatrixHasNoFiniteInverse) {
    std::array<double, 4> values{1, 2, 2, 4};
    invert({values.data(), 2, 2, 2});
    EXPECT_FALSE(std::ranges::all_of(values, [](double value) { return std::isfinite(value); }));
}

}  // namespace
}  // namespace morphogen
