#pragma once

#include <petscsys.h>

namespace morphogen {

/// Counts its own lifetime under `name` in the table of PETSc's -log_view.
class Profiled {
public:
    explicit Profiled(const char* name) {
        PetscLogEventRegister(name, PETSC_OBJECT_CLASSID, &event_);  // finds it, if it is known
        PetscLogEventBegin(event_, 0, 0, 0, 0);
    }
    Profiled(const Profiled&) = delete;
    Profiled& operator=(const Profiled&) = delete;
    ~Profiled() { PetscLogEventEnd(event_, 0, 0, 0, 0); }

private:
    PetscLogEvent event_ = 0;
};

}  // namespace morphogen
