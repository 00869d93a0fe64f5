#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "commands.hpp"
#include "core/text.hpp"
#include "io/summary.hpp"

namespace morphogen {
namespace {

struct VersionWanted : std::exception {};

void add_option(CLI::App& parser, const Option& option) {
    if (option.kind == Option::Kind::flag) {
        parser.add_flag(option.name, option.help)->disable_flag_override();
        return;
    }
    CLI::Option* added =
        parser.add_option(option.name)->description(option.help)->type_name(option.value_name);
    if (option.kind == Option::Kind::positional) {
        added->required();
    } else if (option.kind == Option::Kind::positionals) {
        added->required()->expected(1, -1)->allow_extra_args();
    } else {
        added->take_all();
    }
}

Arguments arguments_of(const CLI::App& parser, const Command& command) {
    Arguments arguments;
    for (const Option& option : command.options) {
        if (const CLI::Option* given = parser.get_option(option.name); given->count() > 0) {
            arguments.add(option.name, given->results());
        }
    }
    return arguments;
}

void require_known_command(const std::vector<Command>& commands,
                           const std::vector<std::string>& words) {
    std::vector<std::string> names;
    names.reserve(commands.size());
    for (const Command& command : commands) {
        names.push_back(command.name);
    }
    if (words.empty()) {
        throw InputError(fmt::format("give a command: {}; see morphogen --help", joined(names)));
    }
    if (!words[0].starts_with('-') && std::count(names.begin(), names.end(), words[0]) == 0) {
        throw InputError(
            fmt::format("unknown command '{}'; the commands are {}", words[0], joined(names)));
    }
}

}  // namespace

ExitCode dispatch(const std::vector<Command>& commands, std::vector<std::string> words,
                  const Communicator& ranks) {
    require_known_command(commands, words);
    CLI::App parser("Grows biological forms from local rules.", "morphogen");
    // Not set_version_flag, which the CLI11 1.9 that comes with Spack's ParaView lacks.
    parser.add_flag_callback(
        "--version", [] { throw VersionWanted(); }, "Display program version information and exit");
    parser.require_subcommand(1);
    parser.footer(
        "Options after -- go to PETSc.\n"
        "Exit codes: 0 finished, 1 failed, 2 bad input or usage, 75 stopped (add --resume).");
    for (const Command& command : commands) {
        CLI::App& subparser = *parser.add_subcommand(command.name, command.summary);
        for (const Option& option : command.options) {
            add_option(subparser, option);
        }
    }
    try {
        std::reverse(words.begin(), words.end());  // CLI11 reads from the back
        parser.parse(words);
    } catch (const VersionWanted&) {
        print_on_root(fmt::format("morphogen {}\n", program_version()), ranks);
        return ExitCode::finished;
    } catch (const CLI::CallForHelp&) {
        print_on_root(parser.help(), ranks);
        return ExitCode::finished;
    } catch (const CLI::ParseError& error) {
        throw InputError(fmt::format("{}; see morphogen --help", error.what()));
    }
    const CLI::App& chosen = *parser.get_subcommands().front();
    const Command& command = *std::find_if(commands.begin(), commands.end(), [&](const auto& one) {
        return one.name == chosen.get_name();
    });
    return command.execute(arguments_of(chosen, command), ranks);
}

}  // namespace morphogen
