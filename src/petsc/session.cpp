#include "petsc/session.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "petsc/handle.hpp"

namespace morphogen {
namespace {

std::vector<std::string> users_options;
std::string last_message;

/// Replaces PETSc's traceback from every rank, so that the error is printed once, by main.
PetscErrorCode remember_message(MPI_Comm /*ranks*/, int /*line*/, const char* /*function*/,
                                const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                                const char* message, void* /*context*/) {
    if (type == PETSC_ERROR_INITIAL) {
        last_message = trimmed(message != nullptr ? message : "");
    }
    return code;
}

}  // namespace

void check(PetscErrorCode code) {
    if (code == petsc_success) {
        return;
    }
    const std::string message = "PETSc: " + std::exchange(last_message, "no reason given");
    if (code == PETSC_ERR_ARG_UNKNOWN_TYPE) {
        throw InputError(message);
    }
    throw RunError(message);
}

void start_petsc(const std::vector<std::string>& options) {
    // PETSc keeps pointers into its argument list until it finishes.
    static std::vector<std::string> words{"morphogen", "-no_signal_handler"};
    static std::vector<char*> pointers;
    users_options = options;
    words.insert(words.end(), options.begin(), options.end());
    pointers.reserve(words.size() + 1);
    for (std::string& word : words) {
        pointers.push_back(word.data());
    }
    int count = static_cast<int>(pointers.size());
    pointers.push_back(nullptr);
    char** arguments = pointers.data();
    check(PetscPushErrorHandler(remember_message, nullptr));
    check(PetscInitialize(&count, &arguments, nullptr, nullptr));
}

void finish_petsc() {
    if (PetscInitializeCalled == PETSC_TRUE) {
        ignore(PetscFinalize());
    }
}

std::vector<std::string> unused_petsc_options() {
    // These are only looked at when PETSc finishes.
    const std::vector<std::string> read_last{"-log_view", "-options_left", "-options_view",
                                             "-memory_view", "-malloc_dump"};
    std::vector<std::string> unused;
    for (const std::string& word : users_options) {
        const bool is_name = word.size() > 1 && word.starts_with('-') && !parse_number(word);
        if (is_name && std::count(read_last.begin(), read_last.end(), word) == 0) {
            PetscBool used = PETSC_FALSE;
            check(PetscOptionsUsed(nullptr, word.c_str() + 1, &used));
            if (used == PETSC_FALSE) {
                unused.push_back(word);
            }
        }
    }
    return unused;
}

bool has_petsc_option_with(std::initializer_list<const char*> texts) {
    char* given = nullptr;
    check(PetscOptionsGetAll(nullptr, &given));
    const std::string options = std::string(" ") + given;
    check(PetscFree(given));
    return std::ranges::any_of(
        texts, [&](const char* text) { return options.find(text) != std::string::npos; });
}

}  // namespace morphogen
