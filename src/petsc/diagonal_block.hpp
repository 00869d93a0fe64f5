#pragma once

#include <petscmat.h>

#include <algorithm>

#include "petsc/handle.hpp"

namespace morphogen {

/// Reads the square part of an AIJ matrix that couples this rank's rows to one another. Rows and
/// columns count from this rank's first.
class OwnBlock {
public:
    explicit OwnBlock(Mat matrix) {
        PetscBool done = PETSC_FALSE;
        check(MatGetDiagonalBlock(matrix, &block_));
        check(MatGetRowIJ(block_, 0, PETSC_FALSE, PETSC_FALSE, &size_, &starts_, &columns_, &done));
        check(MatSeqAIJGetArrayRead(block_, &values_));
    }
    OwnBlock(const OwnBlock&) = delete;
    OwnBlock& operator=(const OwnBlock&) = delete;
    ~OwnBlock() {
        PetscBool done = PETSC_FALSE;
        ignore(MatSeqAIJRestoreArrayRead(block_, &values_));
        ignore(MatRestoreRowIJ(block_, 0, PETSC_FALSE, PETSC_FALSE, &size_, &starts_, &columns_,
                               &done));
    }

    int size() const { return static_cast<int>(size_); }

    double diagonal(int row) const {
        return values_[std::find(columns_ + starts_[row], columns_ + starts_[row + 1], row) -
                       columns_];
    }

    /// Calls `visit(column, value)` for the row's other entries, unless they are zero.
    template <class Visit>
    void for_each_neighbour(int row, const Visit& visit) const {
        for (PetscInt at = starts_[row]; at < starts_[row + 1]; ++at) {
            if (columns_[at] != row && values_[at] != 0) {
                visit(static_cast<int>(columns_[at]), values_[at]);
            }
        }
    }

private:
    Mat block_ = nullptr;
    PetscInt size_ = 0;
    const PetscInt* starts_ = nullptr;
    const PetscInt* columns_ = nullptr;
    const PetscScalar* values_ = nullptr;
};

}  // namespace morphogen
