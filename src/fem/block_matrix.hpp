#pragma once

#include <petscmat.h>

#include <functional>
#include <span>

#include "fem/operators.hpp"
#include "petsc/handle.hpp"

namespace morphogen {

/// A PETSc matrix with a square block in each slot of a mesh's sparsity. Its values are written
/// straight into PETSc's arrays, many times faster than through MatSetValues.
class BlockMatrix {
public:
    /// Blocks are faster, but most of PETSc's outside solvers take only scalars.
    enum class Storage { blocks, scalars };

    /// `operators` must outlive this.
    BlockMatrix(const Operators& operators, int block_size, Storage storage);

    /// Another with the same slots. It may share the indices of this one, which must outlive it.
    BlockMatrix twin() const;

    /// `write_row(node, blocks)` sets that node's blocks, slot after slot, each column by column.
    /// Collective.
    void fill(const std::function<void(int, std::span<double>)>& write_row);

    /// For blocks of one entry. Collective.
    void fill(std::span<const double> entries);

    /// Makes PETSc forget what it has derived from the values. Collective.
    void mark_as_changed();

    /// Lends `read` the blocks in the columns of own nodes, and those in the columns of ghosts,
    /// each in the order of the slots. It must have whole blocks.
    void read_arrays(
        const std::function<void(std::span<const double>, std::span<const double>)>& read) const;

    const Operators& operators() const { return *operators_; }
    int block_size() const { return block_size_; }
    /// Whether the entries of each block lie together.
    bool has_whole_blocks() const { return stores_blocks_ || block_size_ == 1; }
    operator Mat() const { return matrix_; }

private:
    BlockMatrix() = default;

    void create_pattern();
    /// Lends `use` the values in the columns of own nodes, and those in the columns of ghosts.
    void lend_arrays(const std::function<void(double*, double*)>& use) const;
    double* copy_blocks(std::span<const double> blocks, double* target) const;

    const Operators* operators_ = nullptr;
    int block_size_ = 1;
    bool stores_blocks_ = false;
    std::size_t own_slots_ = 0;  ///< how many are in the columns of own nodes
    Owned<Mat> matrix_;
};

}  // namespace morphogen
