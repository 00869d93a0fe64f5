#pragma once

#include "core/error.hpp"
#include "run/run_options.hpp"
#include "run/setup.hpp"

namespace morphogen {

/// Runs one leg of a simulation over all of `ranks`, until it finishes or is told to stop.
/// On failure, what was written is kept, the summary names the cause, and all ranks throw.
ExitCode run_simulation(const Input& input, ModelList models, const RunOptions& options,
                        const Communicator& ranks);

}  // namespace morphogen
