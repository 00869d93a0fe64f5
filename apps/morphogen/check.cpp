#include "commands.hpp"
#include "models/model_list.hpp"
#include "run/console.hpp"
#include "run/setup.hpp"

namespace morphogen {
namespace {

ExitCode check(const Arguments& arguments, const Communicator& ranks) {
    const Setup setup = read_setup(load_input(arguments, ranks), all_models());
    // Some faults only show in the built model, such as a boundary that holds no node.
    const auto model = setup.build(setup.seed, ranks);
    Console console(ranks, true);
    for (const std::string& warning : model->take_warnings()) {
        console.warn(warning);
    }
    print_on_root(setup.resolved_input, ranks);
    return ExitCode::finished;
}

}  // namespace

Command check_command() {
    return {"check", "Validate an input, and print it with every default filled in",
            input_options(), check};
}

}  // namespace morphogen
