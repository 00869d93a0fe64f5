#include "core/error.hpp"

#include <new>

#include "core/text.hpp"

namespace morphogen {

Failure Failure::from(const std::exception& error) {
    if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
        return {ExitCode::failed, "out of memory"};
    }
    // A message may quote any amount of input, between the key at its start and the cause at its
    // end.
    constexpr std::size_t longest_message = 1600;
    const bool is_bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
    return {is_bad_input ? ExitCode::bad_input : ExitCode::failed,
            abbreviated(error.what(), longest_message)};
}

void Failure::raise() const {
    if (code == ExitCode::bad_input) {
        throw InputError(message);
    }
    throw RunError(message);
}

}  // namespace morphogen
