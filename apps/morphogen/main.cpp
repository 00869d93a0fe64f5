#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

#include "commands.hpp"
#include "core/failure_meeting.hpp"
#include "io/hdf5_library.hpp"
#include "petsc/session.hpp"
#include "run/console.hpp"
#include "run/mpi_session.hpp"
#include "run/stop_signals.hpp"

namespace morphogen {
namespace {

ExitCode execute(const std::vector<std::string>& words, const Communicator& world) {
    const auto separator = std::find(words.begin(), words.end(), "--");
    start_petsc({separator == words.end() ? separator : separator + 1, words.end()});

    const std::vector commands{
        run_command(),      ensemble_command(), evolve_command(), merge_command(),
        converge_command(), check_command(),    turing_command(), measure_command(),
        models_command(),   describe_command(),
    };
    const ExitCode code = dispatch(commands, {words.begin(), separator}, world);
    for (const std::string& option : unused_petsc_options()) {
        Console(world, true).warn(fmt::format("the PETSc option {} was not used", option));
    }
    return code;
}

ExitCode execute_and_report(const std::vector<std::string>& words) {
    const Communicator world(MPI_COMM_WORLD);
    const FailureMeeting meeting(world);
    try {
        return execute(words, world);
    } catch (const std::exception& error) {
        const Failure failure = Failure::from(error);
        meeting.attend(failure);
        if (world.is_root()) {
            std::fputs(("morphogen: error: " + failure.message + '\n').c_str(), stderr);
        }
        return failure.code;
    }
}

}  // namespace
}  // namespace morphogen

int main(int argc, char** argv) {
    morphogen::catch_stop_signals();
    morphogen::start_hdf5();
    const morphogen::MpiSession mpi;
    const auto code = morphogen::execute_and_report({argv + 1, argv + argc});
    std::fflush(stdout);
    morphogen::finish_petsc();
    return static_cast<int>(code);
}
