// Each rank keeps some of its nodes, so that every other one is strongly coupled to a kept one and
// can take a weighted mean of those. The coarse matrix is then P' A P, for that interpolation P.

#include "solvers/algebraic_multigrid.hpp"

#include <algorithm>

#include "petsc/diagonal_block.hpp"
#include "petsc/vectors.hpp"

namespace morphogen {
namespace {

/// Coarser levels are added until they are no stiffer than this.
constexpr double most_stiffness_for_sweeps = 10;
/// Of the strongest coupling in a row.
constexpr double strong_share = 0.1;
/// Coarser levels of several species are added until one has no more nodes than this.
constexpr PetscInt most_nodes_to_factorise = 1500;
constexpr int not_kept = -1;

/// For each node, its number among the kept ones, which are `count`.
std::vector<int> choose_nodes(const OwnBlock& block, int& count) {
    std::vector<int> numbers(block.size(), not_kept);
    for (int row = 0; row < block.size(); ++row) {
        double strongest = 0;
        double strongest_kept = 0;
        block.for_each_neighbour(row, [&](int column, double value) {
            strongest = std::max(strongest, -value);
            strongest_kept = std::max(strongest_kept, numbers[column] == not_kept ? 0 : -value);
        });
        if (strongest_kept < strong_share * strongest) {
            numbers[row] = count++;
        }
    }
    return numbers;
}

Owned<Mat> interpolation_for(Mat matrix, const Communicator& ranks) {
    const OwnBlock block(matrix);
    int kept = 0;
    const std::vector<int> numbers = choose_nodes(block, kept);
    const auto first_column = static_cast<PetscInt>(ranks.sum_before(kept));

    std::vector<PetscInt> starts{0};
    std::vector<PetscInt> columns;
    std::vector<double> weights;
    for (int row = 0; row < block.size(); ++row) {
        double total = 0;
        const auto take_from = [&](int node, double weight) {
            if (numbers[node] != not_kept && weight > 0) {
                columns.push_back(first_column + numbers[node]);
                weights.push_back(weight);
                total += weight;
            }
        };
        take_from(row, 1);
        if (numbers[row] == not_kept) {
            block.for_each_neighbour(row, [&](int node, double value) { take_from(node, -value); });
        }
        std::for_each(weights.begin() + starts.back(), weights.end(),
                      [&](double& weight) { weight /= total; });
        starts.push_back(static_cast<PetscInt>(columns.size()));
    }

    Owned<Mat> result;
    check(MatCreate(ranks.native(), result.out()));
    check(MatSetSizes(result, block.size(), kept, PETSC_DETERMINE, PETSC_DETERMINE));
    check(MatSetType(result, MATAIJ));
    // PETSc ignores the one that is not for this number of ranks.
    check(MatSeqAIJSetPreallocationCSR(result, starts.data(), columns.data(), weights.data()));
    check(MatMPIAIJSetPreallocationCSR(result, starts.data(), columns.data(), weights.data()));
    return result;
}

Owned<Mat> galerkin_product(Mat matrix, Mat interpolation) {
    Owned<Mat> product;
    check(MatPtAP(matrix, interpolation, MAT_INITIAL_MATRIX, 1, product.out()));
    check(MatProductClear(product));
    return product;
}

Owned<Mat> as_scalars(Mat matrix) {
    Owned<Mat> result;
    check(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, result.out()));
    return result;
}

IndexRange own_rows_of(Mat matrix) {
    PetscInt first = 0;
    PetscInt end = 0;
    check(MatGetOwnershipRange(matrix, &first, &end));
    return {first, end};
}

/// Calls `visit(row, columns, values)` on this rank's rows.
template <class Visit>
void for_each_row(Mat matrix, const Visit& visit) {
    const IndexRange own = own_rows_of(matrix);
    for (auto row = static_cast<PetscInt>(own.begin); row < own.end; ++row) {
        PetscInt count = 0;
        const PetscInt* columns = nullptr;
        const PetscScalar* values = nullptr;
        check(MatGetRow(matrix, row, &count, &columns, &values));
        visit(row, std::span(columns, count), std::span(values, count));
        check(MatRestoreRow(matrix, row, &count, &columns, &values));
    }
}

/// For each row: 1 if `holds` for the count of its entries that are not zero, and otherwise 0.
template <class Holds>
Owned<Vec> mark_rows(Mat matrix, const Holds& holds) {
    Owned<Vec> marks;
    check(MatCreateVecs(matrix, nullptr, marks.out()));
    const Writing mark(marks);
    std::size_t next = 0;
    for_each_row(matrix, [&](PetscInt, auto, std::span<const double> values) {
        mark[next++] = holds(std::ssize(values) - std::ranges::count(values, 0.0)) ? 1 : 0;
    });
    return marks;
}

/// A copy that stores whole blocks. PETSc's own conversion takes far longer than all the solving.
Owned<Mat> in_blocks(Mat matrix, int species, const Communicator& ranks) {
    const IndexRange own = own_rows_of(matrix);
    std::vector<PetscInt> own_blocks(own.size() / species);
    std::vector<PetscInt> other_blocks(own_blocks);
    for_each_row(matrix, [&](PetscInt row, std::span<const PetscInt> columns, auto) {
        const auto here = std::ranges::count_if(
            columns, [&](PetscInt column) { return own.begin <= column && column < own.end; });
        own_blocks[(row - own.begin) / species] = static_cast<PetscInt>(here / species);
        other_blocks[(row - own.begin) / species] =
            static_cast<PetscInt>((std::ssize(columns) - here) / species);
    });
    Owned<Mat> blocks;
    const auto rows = static_cast<PetscInt>(own.size());
    check(MatCreateBAIJ(ranks.native(), species, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, 0,
                        own_blocks.data(), 0, other_blocks.data(), blocks.out()));
    for_each_row(matrix, [&](PetscInt row, std::span<const PetscInt> columns, auto values) {
        check(MatSetValues(blocks, 1, &row, static_cast<PetscInt>(columns.size()), columns.data(),
                           values.data(), INSERT_VALUES));
    });
    check(MatAssemblyBegin(blocks, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(blocks, MAT_FINAL_ASSEMBLY));
    return blocks;
}

/// Each species is interpolated alike, but a value that hangs on no other, such as a fixed one,
/// needs no correction.
Owned<Mat> interpolation_of_species(Mat of_nodes, int species, Mat matrix) {
    Owned<Mat> repeated;
    check(MatCreateMAIJ(of_nodes, species, repeated.out()));
    Owned<Mat> result = as_scalars(repeated);
    check(MatDiagonalScale(result, mark_rows(matrix, [](auto entries) { return entries > 1; }),
                           nullptr));
    return result;
}

}  // namespace

bool is_stiffer_than(double ratio, Mat matrix, const Communicator& ranks) {
    Owned<Vec> row_sums;
    check(MatCreateVecs(matrix, nullptr, row_sums.out()));
    check(MatGetRowSum(matrix, row_sums));
    const Reading sums(row_sums);
    const OwnBlock block(matrix);
    std::int64_t balance = 0;
    for (int row = 0; row < block.size(); ++row) {
        // A held value's row has only a diagonal, and says nothing of the others.
        if (const double diagonal = block.diagonal(row); diagonal != sums[row]) {
            balance += diagonal > ratio * sums[row] ? 3 : -1;
        }
    }
    return ranks.sum(balance) > 0;
}

std::vector<CoarseLevel> coarsen(Mat matrix, const Communicator& ranks) {
    std::vector<CoarseLevel> levels;
    while (is_stiffer_than(most_stiffness_for_sweeps, matrix, ranks)) {
        CoarseLevel level{{}, interpolation_for(matrix, ranks)};
        PetscInt kept = 0;
        check(MatGetSize(level.interpolation, nullptr, &kept));
        if (kept == 0) {
            break;  // no rank has two nodes left that are coupled
        }
        level.matrix = galerkin_product(matrix, level.interpolation);
        matrix = level.matrix;
        levels.push_back(std::move(level));
    }
    return levels;
}

std::vector<Owned<Mat>> interpolations_for(const Operators& operators, int most) {
    BlockMatrix stiffness(operators, 1, BlockMatrix::Storage::scalars);
    stiffness.fill(operators.stiffness);
    std::vector<Owned<Mat>> interpolations;
    Owned<Mat> coarse;
    Mat matrix = stiffness;
    auto nodes = static_cast<PetscInt>(operators.mesh.total_nodes);
    while (std::ssize(interpolations) < most &&
           (nodes > most_nodes_to_factorise || interpolations.empty())) {
        Owned<Mat> interpolation = interpolation_for(matrix, operators.mesh.ranks);
        check(MatGetSize(interpolation, nullptr, &nodes));
        if (nodes == 0) {
            break;
        }
        coarse = galerkin_product(matrix, interpolation);
        matrix = coarse;
        interpolations.push_back(std::move(interpolation));
    }
    return interpolations;
}

std::vector<CoarseLevel> coarsen(const BlockMatrix& matrix,
                                 std::span<const Owned<Mat>> interpolations) {
    const int species = matrix.block_size();
    std::vector<CoarseLevel> levels;
    Owned<Mat> finer = as_scalars(matrix);  // since PETSc has no such products of blocks
    for (const Owned<Mat>& of_nodes : interpolations) {
        CoarseLevel level{{}, interpolation_of_species(of_nodes, species, finer)};
        finer = galerkin_product(finer, level.interpolation);
        // A coarse value that corrects nothing would leave the matrix singular.
        check(MatDiagonalSet(finer, mark_rows(finer, [](auto entries) { return entries == 0; }),
                             ADD_VALUES));
        const bool is_swept = levels.size() + 1 < interpolations.size() && species > 1;
        level.matrix =
            is_swept ? in_blocks(finer, species, matrix.operators().mesh.ranks) : as_scalars(finer);
        levels.push_back(std::move(level));
    }
    return levels;
}

}  // namespace morphogen
