#pragma once

#include <exception>
#include <stdexcept>
#include <string>

namespace morphogen {

/// Job scripts act on these, so they never change.
enum class ExitCode { finished = 0, failed = 1, bad_input = 2, stopped = 75 };

/// The user asked for something that cannot be done. The message names file, key and cause.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A valid run could not go on: it diverged, outgrew a limit, or could not write.
class RunError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// An exception as plain data, which can be sent to other ranks and thrown again there.
struct Failure {
    ExitCode code = ExitCode::failed;
    std::string message;

    static Failure from(const std::exception& error);
    [[noreturn]] void raise() const;
};

}  // namespace morphogen
