#pragma once

#include <petscpc.h>

#include <exception>
#include <memory>

#include "petsc/handle.hpp"

// Preconditioners of our own, which PETSc calls shells.

namespace morphogen {

/// Calls `work` with the shell's object. Exceptions must not pass through PETSc's C code.
template <class Method, class Work>
PetscErrorCode with_method_of(PC shell, const Work& work) {
    try {
        void* context = nullptr;
        check(PCShellGetContext(shell, &context));
        work(static_cast<Method*>(context));
        return petsc_success;
    } catch (const std::exception& error) {
        SETERRQ(PETSC_COMM_SELF, PETSC_ERR_LIB, "%s", error.what());
    }
}

/// `Method` has `set_up(shell)`, for when the matrix has changed, and `apply(right_side,
/// solution)`.
template <class Method>
void use_shell(PC shell, const char* name, std::unique_ptr<Method> method) {
    check(PCSetType(shell, PCSHELL));
    check(PCShellSetName(shell, name));
    check(PCShellSetContext(shell, method.release()));
    check(PCShellSetDestroy(shell, [](PC self) {
        return with_method_of<Method>(self, std::default_delete<Method>());
    }));
    check(PCShellSetSetUp(shell, [](PC self) {
        return with_method_of<Method>(self, [&](Method* own) { own->set_up(self); });
    }));
    check(PCShellSetApply(shell, [](PC self, Vec right_side, Vec solution) {
        return with_method_of<Method>(self, [&](Method* own) { own->apply(right_side, solution); });
    }));
}

template <class Method>
PetscErrorCode on_smoothing(PC shell, Vec right_side, Vec solution, Vec /*work*/,
                            PetscReal /*relative*/, PetscReal /*absolute*/,
                            PetscReal /*divergence*/, PetscInt count,
                            PetscBool /*starts_from_zero*/, PetscInt* done,
                            PCRichardsonConvergedReason* reason) {
    *reason = PCRICHARDSON_CONVERGED_ITS;
    return with_method_of<Method>(shell, [&](Method* own) {
        for (*done = 0; *done < count; ++*done) {
            own->improve(right_side, solution);
        }
    });
}

/// For multigrid's smoothers, whose `Method` also has `improve(right_side, solution)`.
template <class Method>
void use_smoothing_shell(PC shell, const char* name, std::unique_ptr<Method> method) {
    use_shell(shell, name, std::move(method));
    check(PCShellSetApplyRichardson(shell, on_smoothing<Method>));
}

}  // namespace morphogen
