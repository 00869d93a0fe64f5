#include "options.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdio>

#include "core/error.hpp"
#include "core/text.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {

using enum Option::Kind;

void Arguments::add(const std::string& name, std::vector<std::string> values) {
    values_[name] = std::move(values);
}

std::vector<std::string> Arguments::all(const std::string& name) const {
    return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::optional<std::string> Arguments::text(const std::string& name) const {
    return has(name) ? std::optional(values_.at(name).back()) : std::nullopt;
}

std::optional<std::int64_t> Arguments::integer(const std::string& name, std::int64_t lowest) const {
    if (!has(name)) {
        return std::nullopt;
    }
    const auto number = whole_number(parse_number(*text(name)).value_or(NAN));
    if (!number || *number < lowest) {
        throw InputError(
            fmt::format("{} {}: must be a whole number, at least {}", name, *text(name), lowest));
    }
    return number;
}

std::vector<Option> input_options() {
    return {
        {"INPUT", positional, "FILE", "A TOML input file"},
        {"--set", repeated_value, "KEY=VALUE",
         "Change a key, such as kinetics.gamma=60 or boundary.0.value=1"},
        {"--seed", value, "N", "Use this seed instead of the input's"},
    };
}

Input load_input(const Arguments& arguments, const Communicator& ranks) {
    Input input = Input::from_file(*arguments.text("INPUT"), ranks);
    for (const std::string& assignment : arguments.all("--set")) {
        input.apply(assignment);
    }
    if (const auto seed = arguments.text("--seed")) {
        input.set("seed", parse_value(*seed));
    }
    return input;
}

std::vector<Option> job_options() {
    std::vector<Option> options = input_options();
    options.insert(
        options.end(),
        {
            {"--out", value, "DIR", "The output folder (default: output/NAME for NAME.toml)"},
            {"--resume", flag, "", "Go on from the folder's last checkpoint, if it has one"},
            {"--overwrite", flag, "", "Replace the results in the folder"},
            {"--walltime", value, "TIME", "Stop cleanly within this time, such as 2h or 01:30:00"},
            {"--stop-after", value, "STEPS", "Stop cleanly after this many more steps"},
            {"--catalyst", repeated_value, "SCRIPT", "Show the run to a ParaView Python pipeline"},
            {"--quiet", flag, "", "Print only warnings and errors"},
        });
    return options;
}

RunOptions read_run_options(const Arguments& arguments) {
    const std::filesystem::path input = *arguments.text("INPUT");
    RunOptions options{.folder = arguments.text("--out").value_or("output" / input.stem())};
    if (options.folder.empty()) {
        throw InputError("--out: the folder's name is empty");
    }
    if (arguments.has("--resume") && arguments.has("--overwrite")) {
        throw InputError("--resume keeps results and --overwrite removes them; choose one");
    }
    if (arguments.has("--resume")) {
        options.existing = ExistingResults::resume;
    } else if (arguments.has("--overwrite")) {
        options.existing = ExistingResults::overwrite;
    }
    if (const auto walltime = arguments.text("--walltime")) {
        options.walltime_seconds = parse_duration(*walltime);
    }
    options.stop_after_steps = arguments.integer("--stop-after", 1);
    options.quiet = arguments.has("--quiet");
    return options;
}

CatalystSettings take_catalyst_settings(Input& input, const Arguments& arguments) {
    Parameters parameters(input, Parameters::Mode::quick);
    const Section root = parameters.root();
    CatalystSettings settings = read_catalyst_settings(root.table("catalyst"));
    for (const std::string& key : root.keys("")) {
        root.leave(key);
    }
    parameters.finish();
    if (root.has("catalyst")) {
        input.set("catalyst", {Value::Table{}});
    }
    if (arguments.has("--catalyst")) {
        settings.scripts.clear();
    }
    for (const std::string& script : arguments.all("--catalyst")) {
        settings.scripts.push_back(script.empty() ? script
                                                  : std::filesystem::absolute(script).string());
    }
    return settings;
}

void print_on_root(const std::string& text, const Communicator& ranks) {
    if (ranks.is_root()) {
        std::fputs(text.c_str(), stdout);
    }
}

}  // namespace morphogen
