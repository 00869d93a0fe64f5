#include "fem/block_matrix.hpp"

namespace morphogen {

BlockMatrix::BlockMatrix(const Operators& operators, int block_size, Storage storage)
    : operators_(&operators),
      block_size_(block_size),
      stores_blocks_(storage == Storage::blocks && block_size > 1) {
    const Mesh& mesh = operators.mesh;
    const PetscInt size = mesh.owned_nodes * block_size;
    check(MatCreate(mesh.ranks.native(), matrix_.out()));
    check(MatSetSizes(matrix_, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
    check(MatSetBlockSize(matrix_, block_size));
    check(MatSetType(matrix_, stores_blocks_ ? MATBAIJ : MATAIJ));
    create_pattern();
}

BlockMatrix BlockMatrix::twin() const {
    if (stores_blocks_) {
        return {*operators_, block_size_, Storage::blocks};  // PETSc's copy would lack Gauss-Seidel
    }
    BlockMatrix result;
    result.operators_ = operators_;
    result.block_size_ = block_size_;
    result.own_slots_ = own_slots_;
    check(MatDuplicate(matrix_, MAT_SHARE_NONZERO_PATTERN, result.matrix_.out()));
    return result;
}

void BlockMatrix::create_pattern() {
    const Mesh& mesh = operators_->mesh;
    const Sparsity& sparsity = operators_->sparsity;
    std::vector<PetscInt> own_counts(mesh.owned_nodes);
    std::vector<PetscInt> ghost_counts(mesh.owned_nodes);
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            ++(sparsity.columns[slot] < mesh.owned_nodes ? own_counts : ghost_counts)[node];
        }
        own_slots_ += own_counts[node];
    }
    check(MatXAIJSetPreallocation(matrix_, block_size_, own_counts.data(), ghost_counts.data(),
                                  nullptr, nullptr));
    check(MatSetOption(matrix_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));

    std::vector<PetscInt> columns;
    std::vector<PetscScalar> zeros;
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        columns.clear();
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            columns.push_back(static_cast<PetscInt>(mesh.rows[sparsity.columns[slot]]));
        }
        zeros.resize(columns.size() * block_size_ * block_size_);
        const auto row = static_cast<PetscInt>(mesh.rows[node]);
        check(MatSetValuesBlocked(matrix_, 1, &row, static_cast<PetscInt>(columns.size()),
                                  columns.data(), zeros.data(), INSERT_VALUES));
    }
    check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
}

double* BlockMatrix::copy_blocks(std::span<const double> blocks, double* target) const {
    if (has_whole_blocks()) {
        return std::copy(blocks.begin(), blocks.end(), target);
    }
    for (int row = 0; row < block_size_; ++row) {
        for (std::size_t at = row; at < blocks.size(); at += block_size_) {
            *target++ = blocks[at];
        }
    }
    return target;
}

void BlockMatrix::lend_arrays(const std::function<void(double*, double*)>& use) const {
    // PETSc keeps the columns of own nodes and of ghosts apart, each in the order of our slots.
    std::vector<Mat> parts{matrix_};
    if (operators_->mesh.ranks.size() > 1) {
        parts.resize(2);
        const auto get_parts = stores_blocks_ ? MatMPIBAIJGetSeqBAIJ : MatMPIAIJGetSeqAIJ;
        check(get_parts(matrix_, parts.data(), &parts[1], nullptr));
    }
    std::array<PetscScalar*, 2> arrays{};
    for (std::size_t part = 0; part < parts.size(); ++part) {
        check(
            (stores_blocks_ ? MatSeqBAIJGetArray : MatSeqAIJGetArray)(parts[part], &arrays[part]));
    }
    use(arrays[0], arrays[1]);
    for (std::size_t part = 0; part < parts.size(); ++part) {
        check((stores_blocks_ ? MatSeqBAIJRestoreArray : MatSeqAIJRestoreArray)(parts[part],
                                                                                &arrays[part]));
    }
}

void BlockMatrix::read_arrays(
    const std::function<void(std::span<const double>, std::span<const double>)>& read) const {
    const std::size_t ghost_slots = operators_->sparsity.columns.size() - own_slots_;
    const std::size_t per_block = block_size_ * block_size_;
    lend_arrays([&](const double* own, const double* of_ghosts) {
        read({own, own_slots_ * per_block}, {of_ghosts, ghost_slots * per_block});
    });
}

void BlockMatrix::fill(const std::function<void(int, std::span<double>)>& write_row) {
    const Mesh& mesh = operators_->mesh;
    const Sparsity& sparsity = operators_->sparsity;
    lend_arrays([&](double* next_own, double* next_ghost) {
        const std::size_t per_block = block_size_ * block_size_;
        std::vector<double> buffer;
        for (int node = 0; node < mesh.owned_nodes; ++node) {
            const int* first = &sparsity.columns[sparsity.row_starts[node]];
            const int* end = first + (sparsity.row_starts[node + 1] - sparsity.row_starts[node]);
            const std::size_t length = (end - first) * per_block;
            if (end[-1] < mesh.owned_nodes && has_whole_blocks()) {
                write_row(node, {std::exchange(next_own, next_own + length), length});
                continue;
            }
            buffer.resize(length);
            write_row(node, buffer);
            const std::size_t own =
                (std::lower_bound(first, end, mesh.owned_nodes) - first) * per_block;
            next_own = copy_blocks(std::span(buffer).first(own), next_own);
            next_ghost = copy_blocks(std::span(buffer).subspan(own), next_ghost);
        }
    });
    mark_as_changed();
}

void BlockMatrix::fill(std::span<const double> entries) {
    const std::vector<int>& columns = operators_->sparsity.columns;
    const int owned_nodes = operators_->mesh.owned_nodes;
    lend_arrays([&](double* next_own, double* next_ghost) {
        if (operators_->mesh.node_count() == owned_nodes) {
            std::copy(entries.begin(), entries.end(), next_own);
            return;
        }
        for (std::size_t slot = 0; slot < entries.size(); ++slot) {
            *(columns[slot] < owned_nodes ? next_own++ : next_ghost++) = entries[slot];
        }
    });
    mark_as_changed();
}

void BlockMatrix::mark_as_changed() {
    check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
}

}  // namespace morphogen
