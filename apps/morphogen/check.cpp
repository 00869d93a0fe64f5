#include "commands.hpp"
#include "farm/study.hpp"
#include "models/model_list.hpp"
#include "run/console.hpp"
#include "run/setup.hpp"

namespace morphogen {
namespace {

ExitCode check(const Arguments& arguments, const Communicator& ranks) {
    Input input = load_input(arguments, ranks);
    take_catalyst_settings(input, arguments);
    const bool is_ensemble = input.root().find("ensemble") != nullptr;
    if (is_ensemble || has_evolve_table(input)) {
        const Study study(input, all_models(),
                          is_ensemble ? Study::Kind::ensemble : Study::Kind::evolution);
        study.try_a_member(ranks);
        print_on_root(study.resolved_input, ranks);
        return ExitCode::finished;
    }
    const Setup setup = read_setup(input, all_models());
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
