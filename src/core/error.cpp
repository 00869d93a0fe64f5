#include "core/error.hpp"

#include <new>

namespace morphogen {

Failure Failure::from(const std::exception& error) {
    if (dynamic_cast<const InputError*>(&error) != nullptr) {
        return {ExitCode::bad_input, error.what()};
    }
    if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
        return {ExitCode::failed, "out of memory"};
    }
    return {ExitCode::failed, error.what()};
}

void Failure::raise() const {
    if (code == ExitCode::bad_input) {
        throw InputError(message);
    }
    throw RunError(message);
}

}  // namespace morphogen
