// Along an edge the food obeys c = decay_length^2 c'', whose solution is known from the values at
// its ends. Balancing the flows at each node gives a symmetric, positive definite system, which is
// exact for edges of any length.

#include "models/hydroid_network/food.hpp"

#include <fmt/format.h>
#include <petscmat.h>

#include <cmath>

#include "core/error.hpp"
#include "petsc/ordering.hpp"
#include "petsc/vectors.hpp"

namespace morphogen::hydroid_network {
namespace {

/// Enough for a concentration of 1 at a hydranth with an endless stolon on either side.
constexpr double food_of_a_hydranth = 2;

Owned<Mat> flow_matrix(const Network& network, double decay_length) {
    const Node size = network.node_count();
    std::vector<PetscInt> row_lengths(size, 1);
    for (Node node = 0; node < size; ++node) {
        network.for_each_edge_at(node, [&](Edge, Node, double) { ++row_lengths[node]; });
    }
    Owned<Mat> matrix;
    check(MatCreateSeqAIJ(PETSC_COMM_SELF, size, size, 0, row_lengths.data(), matrix.out()));
    for (Edge edge = 0; edge < network.edge_count(); ++edge) {
        const double own = 1 / std::tanh(network.length(edge) / decay_length);
        const double across = -1 / std::sinh(network.length(edge) / decay_length);
        const std::array<PetscInt, 2> ends{network.ends(edge)[0], network.ends(edge)[1]};
        const std::array entries{own, across, across, own};
        check(MatSetValues(matrix, 2, ends.data(), 2, ends.data(), entries.data(), ADD_VALUES));
    }
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    return matrix;
}

/// A factorisation, unlike an iteration, gets even the faint food at distant tips right.
std::vector<double> solve_by_cholesky(Mat matrix, const std::vector<double>& sources) {
    Owned<IS> rows;
    Owned<IS> columns;
    check(MatGetOrdering(matrix, fill_reducing_order, rows.out(), columns.out()));
    MatFactorInfo options;
    check(MatFactorInfoInitialize(&options));
    options.fill = 5;  // a first guess of the memory needed
    Owned<Mat> factor;
    check(MatGetFactor(matrix, MATSOLVERPETSC, MAT_FACTOR_CHOLESKY, factor.out()));
    check(MatCholeskyFactorSymbolic(factor, matrix, rows, &options));
    check(MatCholeskyFactorNumeric(factor, matrix, &options));

    std::vector<double> solution(sources.size());
    const Communicator alone(PETSC_COMM_SELF);
    VecView right_side(alone, sources.size(), 1);
    VecView unknowns(alone, sources.size(), 1);
    check(MatSolve(factor, right_side.of(sources), unknowns.of(solution)));
    return solution;
}

/// As much must decay as is made. Rounding could spoil that where very short edges meet a very
/// long decay length.
void require_balance(const Colony& colony, const std::vector<double>& food, double decay_length) {
    double decaying = 0;
    for (Edge edge = 0; edge < colony.network.edge_count(); ++edge) {
        const auto [one, other] = colony.network.ends(edge);
        decaying +=
            (food[one] + food[other]) * std::tanh(colony.network.length(edge) / decay_length / 2);
    }
    const double made = food_of_a_hydranth * static_cast<double>(colony.totals.hydranths);
    if (!(std::abs(decaying - made) < 1e-3 * made)) {
        throw RunError(
            fmt::format("rounding has spoilt the food along the stolons: {:.6g} is made but {:.6g} "
                        "decays; lower growth.nutrient_decay_length",
                        made, decaying));
    }
}

}  // namespace

double food_by_shortest_paths(const Colony& colony, Node at, double reach, StolonSearch& search) {
    double food = 0;
    search.distance_to(colony.network, at, reach, [&](Node node, double distance) {
        food += colony.marks[node].zooid == Zooid::black ? 1 / (distance + 1) : 0;
        return false;
    });
    return food;
}

std::vector<double> food_by_all_paths(const Colony& colony, double decay_length) {
    if (colony.network.edge_count() == 0) {
        return {1};
    }
    std::vector<double> sources;
    sources.reserve(colony.marks.size());
    for (const Marks& marks : colony.marks) {
        sources.push_back(marks.zooid == Zooid::black ? food_of_a_hydranth : 0);
    }
    auto food = solve_by_cholesky(flow_matrix(colony.network, decay_length), sources);
    require_balance(colony, food, decay_length);
    return food;
}

}  // namespace morphogen::hydroid_network
