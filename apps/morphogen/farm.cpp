#include <fmt/format.h>

#include "commands.hpp"
#include "ensemble/ensemble.hpp"
#include "evolve/evolution.hpp"
#include "models/model_list.hpp"

namespace morphogen {
namespace {

using enum Option::Kind;

std::vector<Option> farm_options(const std::string& steps, const std::vector<Option>& own) {
    std::vector<Option> options = job_options();
    for (Option& option : options) {
        if (option.name == "--stop-after") {
            option = {option.name, value, "N", "Stop cleanly after this many more " + steps};
        }
    }
    options.push_back({"--ranks-per-member", value, "K", "Spread each member over K ranks"});
    options.insert(options.end(), own.begin(), own.end());
    return options;
}

FarmOptions read_farm_options(const Arguments& arguments, Input& input) {
    FarmOptions options{read_run_options(arguments),
                        arguments.integer("--ranks-per-member", 1).value_or(1)};
    options.run.catalyst = take_catalyst_settings(input, arguments);
    return options;
}

ExitCode ensemble(const Arguments& arguments, const Communicator& ranks) {
    Input input = load_input(arguments, ranks);
    FarmOptions options = read_farm_options(arguments, input);
    if (const auto replicates = arguments.integer("--replicates", 1)) {
        input.set("ensemble.replicates", {*replicates});
    }
    if (const auto kept = arguments.integer("--keep", 0)) {
        input.set("ensemble.keep", {*kept});
    }
    for (const std::string& variation : arguments.all("--vary")) {
        if (const auto warning = add_variation(input, variation)) {
            options.warnings.push_back(*warning);
        }
    }
    if (const auto shard = arguments.text("--shard")) {
        const std::size_t slash = shard->find('/');
        if (slash == std::string::npos) {
            throw InputError(
                fmt::format("--shard {}: expected I/N, with I from 0 to N - 1", *shard));
        }
        input.set("ensemble.shard", parse_value(shard->substr(0, slash)));
        input.set("ensemble.shards", parse_value(shard->substr(slash + 1)));
        if (!arguments.has("--out")) {
            options.run.folder += "-shard-" + shard->substr(0, slash);
        }
    }
    return run_ensemble(input, all_models(), options, ranks);
}

ExitCode evolve(const Arguments& arguments, const Communicator& ranks) {
    Input input = load_input(arguments, ranks);
    const FarmOptions options = read_farm_options(arguments, input);
    if (has_evolve_table(input)) {
        check_farm_keys(input);
    }
    return run_evolution(input, all_models(), options, ranks);
}

ExitCode merge(const Arguments& arguments, const Communicator& ranks) {
    const RunOptions options{.folder = arguments.text("--out").value_or(""),
                             .existing = arguments.has("--overwrite") ? ExistingResults::overwrite
                                                                      : ExistingResults::refuse,
                             .quiet = arguments.has("--quiet")};
    if (options.folder.empty()) {
        throw InputError("merge: give --out DIR, the folder for the whole ensemble");
    }
    const std::vector<std::string> shards = arguments.all("SHARD");
    return merge_shards({shards.begin(), shards.end()}, all_models(), options, ranks);
}

}  // namespace

Command ensemble_command() {
    return {
        "ensemble", "Run replicates and parameter sweeps, or many evolutions, across ranks",
        farm_options(
            "members",
            {{"--replicates", value, "N", "Members at each parameter point"},
             {"--vary", repeated_value, "KEY=VALUES", "Cross with KEY=A,B,C or KEY=FROM:TO:COUNT"},
             {"--keep", value, "N", "Give the first N replicates of each point a run folder"},
             {"--shard", value, "I/N", "Run part I of N, counted from 0, for `morphogen merge`"}}),
        ensemble};
}

Command evolve_command() {
    return {"evolve", "Search the input's parameters for the best fitness, or fit them to data",
            farm_options("generations", {}), evolve};
}

Command merge_command() {
    return {"merge",
            "Join the shards of an ensemble",
            {{"SHARD", positionals, "DIR", "The output folders of all the shards"},
             {"--out", value, "DIR", "The folder for the whole ensemble"},
             {"--overwrite", flag, "", "Replace the results in that folder"},
             {"--quiet", flag, "", "Print only warnings and errors"}},
            merge};
}

}  // namespace morphogen
