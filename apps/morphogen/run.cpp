#include "commands.hpp"
#include "models/model_list.hpp"
#include "run/simulation.hpp"

namespace morphogen {

Command run_command() {
    return {"run", "Run one simulation, over all ranks", job_options(),
            [](const Arguments& arguments, const Communicator& ranks) {
                const RunOptions options = read_run_options(arguments);
                return run_simulation(load_input(arguments, ranks), all_models(), options, ranks);
            }};
}

}  // namespace morphogen
