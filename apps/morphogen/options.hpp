#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/communicator.hpp"
#include "core/input.hpp"
#include "run/run_options.hpp"

namespace morphogen {

/// One option of a command. CLI11 is slow to compile, so only dispatch.cpp sees it.
struct Option {
    enum class Kind { flag, value, repeated_value, positional, positionals };

    std::string name;  ///< "--out", or "INPUT" for a positional
    Kind kind;
    std::string value_name;
    std::string help;
};

/// What the user gave for each option, by its name.
class Arguments {
public:
    void add(const std::string& name, std::vector<std::string> values);

    bool has(const std::string& name) const { return values_.contains(name); }
    std::vector<std::string> all(const std::string& name) const;
    std::optional<std::string> text(const std::string& name) const;
    /// Takes 1e5 as well as 100000. Throws InputError below `lowest`.
    std::optional<std::int64_t> integer(const std::string& name, std::int64_t lowest) const;

private:
    std::map<std::string, std::vector<std::string>> values_;
};

/// INPUT, --set and --seed.
std::vector<Option> input_options();
Input load_input(const Arguments& arguments, const Communicator& ranks);

/// The input options, and --out, --resume, --overwrite, --walltime, --stop-after, --catalyst and
/// --quiet.
std::vector<Option> job_options();
RunOptions read_run_options(const Arguments& arguments);

/// Reads [catalyst] and --catalyst, and empties that table, which is no part of what is stored.
CatalystSettings take_catalyst_settings(Input& input, const Arguments& arguments);

/// Prints once, however many ranks there are.
void print_on_root(const std::string& text, const Communicator& ranks);

}  // namespace morphogen
