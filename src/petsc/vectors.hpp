#pragma once

#include <petscvec.h>

#include <span>
#include <type_traits>

#include "core/communicator.hpp"
#include "petsc/handle.hpp"

// Between PETSc's vectors and plain arrays, without copying.

namespace morphogen {

/// A PETSc vector that borrows its values.
class VecView {
public:
    VecView(const Communicator& ranks, std::size_t local_size, int block_size) {
        const auto size = static_cast<PetscInt>(local_size);
        if (ranks.size() == 1) {
            check(VecCreateSeqWithArray(ranks.native(), block_size, size, nullptr, vector_.out()));
        } else {
            check(VecCreateMPIWithArray(ranks.native(), block_size, size, PETSC_DECIDE, nullptr,
                                        vector_.out()));
        }
    }

    /// Valid until the next call.
    Vec of(std::span<const double> values) {
        check(VecResetArray(vector_));
        check(VecPlaceArray(vector_, values.data()));
        return vector_;
    }

private:
    Owned<Vec> vector_;
};

/// A vector's values on this rank, for as long as this lives. `Scalar` is const for reading.
template <class Scalar>
class Entries {
public:
    explicit Entries(Vec vector) : vector_(vector) {
        if constexpr (std::is_const_v<Scalar>) {
            check(VecGetArrayRead(vector_, &values_));
        } else {
            check(VecGetArray(vector_, &values_));
        }
    }
    Entries(const Entries&) = delete;
    Entries& operator=(const Entries&) = delete;
    ~Entries() {
        if constexpr (std::is_const_v<Scalar>) {
            ignore(VecRestoreArrayRead(vector_, &values_));
        } else {
            ignore(VecRestoreArray(vector_, &values_));
        }
    }

    Scalar* data() const { return values_; }
    std::span<Scalar> first(std::size_t count) const { return {values_, count}; }
    Scalar& operator[](std::size_t index) const { return values_[index]; }

private:
    Vec vector_;
    Scalar* values_ = nullptr;
};

using Reading = Entries<const double>;
using Writing = Entries<double>;

}  // namespace morphogen
