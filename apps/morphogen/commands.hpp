#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/communicator.hpp"
#include "core/error.hpp"
#include "options.hpp"

namespace morphogen {

/// A subcommand: its options, and what it does once they have been parsed.
struct Command {
    std::string name;
    std::string summary;
    std::vector<Option> options;
    std::function<ExitCode(const Arguments&, const Communicator&)> execute;
};

Command run_command();
Command ensemble_command();
Command evolve_command();
Command merge_command();
Command converge_command();
Command check_command();
Command turing_command();
Command measure_command();
Command models_command();
Command describe_command();

/// Parses the words after the program's name, and executes the command they name.
ExitCode dispatch(const std::vector<Command>& commands, std::vector<std::string> words,
                  const Communicator& ranks);

}  // namespace morphogen
