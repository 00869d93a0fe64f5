#pragma once

#include <petscmat.h>

#include <functional>
#include <span>

#include "fem/operators.hpp"
#include "fem/petsc_handle.hpp"

namespace morphogen {

/// A PETSc matrix with a square block in each slot of a mesh's sparsity. Its values are written
/// straight into PETSc's arrays, many times faster than through MatSetValues.
class BlockMatrix {
public:
    /// Blocks are faster, but most of PETSc's outside solvers take only scalars.
    enum class Storage { blocks, scalars };

    /// `operators` must outlive this.
    BlockMatrix(const Operators& operators, int block_size, Storage storage);

    /// `write_row(node, blocks)` sets that node's blocks, slot after slot, each column by column.
    /// Collective.
    void fill(const std::function<void(int, std::span<double>)>& write_row);

    operator Mat() const { return matrix_; }

private:
    void create_pattern();
    double* copy_blocks(std::span<const double> blocks, double* target) const;

    const Operators* operators_;
    int block_size_;
    bool stores_blocks_;
    Owned<Mat> matrix_;
};

/// A PETSc vector that borrows its values.
class VecView {
public:
    VecView(const Communicator& ranks, std::size_t local_size, int block_size);

    /// Valid until the next call.
    Vec of(std::span<const double> values);

private:
    Owned<Vec> vector_;
};

}  // namespace morphogen
