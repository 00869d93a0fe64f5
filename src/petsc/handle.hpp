#pragma once

#include <petscsys.h>

#include <utility>

namespace morphogen {

/// PETSc 3.18 has no name for it, and later versions may refuse a bare 0.
constexpr auto petsc_success = static_cast<PetscErrorCode>(0);

/// Turns a PETSc error into a RunError with PETSc's own message.
void check(PetscErrorCode code);
/// For where nothing may be thrown: in a destructor, or in a function that PETSc calls.
inline void ignore(PetscErrorCode /*code*/) {}

/// Owns a PETSc object: `Owned<Vec> v; check(VecCreate(comm, v.out()));`
template <class Object>
class Owned {
public:
    Owned() = default;
    Owned(Owned&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
    Owned& operator=(Owned&& other) noexcept {
        std::swap(object_, other.object_);
        return *this;
    }
    ~Owned() { reset(); }

    operator Object() const { return object_; }

    /// For the function that creates the object. Any earlier one is destroyed.
    Object* out() {
        reset();
        return &object_;
    }
    void reset() { ignore(PetscObjectDestroy(reinterpret_cast<PetscObject*>(&object_))); }

private:
    Object object_ = nullptr;
};

}  // namespace morphogen
