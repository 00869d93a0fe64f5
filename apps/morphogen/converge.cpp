#include <fmt/format.h>

#include "commands.hpp"
#include "converge/convergence.hpp"
#include "ensemble/ensemble_study.hpp"
#include "models/model_list.hpp"

namespace morphogen {
namespace {

constexpr int usual_levels = 3;
constexpr int most_levels = 12;

ExitCode converge(const Arguments& arguments, const Communicator& ranks) {
    RunOptions options = read_run_options(arguments);
    if (!arguments.has("--out")) {
        options.folder += "-converge";  // so that it can stand beside the run itself
    }
    const std::int64_t levels = arguments.integer("--levels", 2).value_or(usual_levels);
    if (levels > most_levels) {
        throw InputError(fmt::format("--levels {}: must be at most {}", levels, most_levels));
    }
    Input input = load_input(arguments, ranks);
    take_catalyst_settings(input, arguments);  // and drops them: nobody watches these runs
    check_farm_keys(input);
    return run_convergence(input, all_models(), static_cast<int>(levels), options, ranks);
}

}  // namespace

Command converge_command() {
    std::vector<Option> options = job_options();
    std::erase_if(options, [](const Option& option) { return option.name == "--catalyst"; });
    for (Option& option : options) {
        if (option.name == "--out") {
            option.help = "The output folder (default: output/NAME-converge for NAME.toml)";
        } else if (option.name == "--stop-after") {
            option.help = "Stop cleanly once a run has taken this many more steps";
        }
    }
    options.push_back({"--levels", Option::Kind::value, "N",
                       "Try this many meshes and time steps, each twice as fine (default: 3)"});
    return {"converge", "Estimate a run's error, from finer meshes and shorter time steps", options,
            converge};
}

}  // namespace morphogen
