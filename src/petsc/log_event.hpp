#pragma once

#include <petscsys.h>

#include "petsc/handle.hpp"

namespace morphogen {

/// Counts its own lifetime under `name` in the table of PETSc's -log_view.
class LogEvent {
public:
    explicit LogEvent(const char* name) {
        // This finds it, if it is known.
        ignore(PetscLogEventRegister(name, PETSC_OBJECT_CLASSID, &event_));
        ignore(PetscLogEventBegin(event_, 0, 0, 0, 0));
    }
    LogEvent(const LogEvent&) = delete;
    LogEvent& operator=(const LogEvent&) = delete;
    ~LogEvent() { ignore(PetscLogEventEnd(event_, 0, 0, 0, 0)); }

private:
    PetscLogEvent event_ = 0;
};

}  // namespace morphogen
