#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/value.hpp"

namespace morphogen {

class Communicator;

/// An input file as the user wrote it, plus what the command line changed. Not yet validated.
class Input {
public:
    /// Whether a key may match one that differs from it in letter case.
    enum class Case { any, exact };

    /// The root reads the file, so that a thousand ranks do not.
    static Input from_file(const std::filesystem::path& path, const Communicator& ranks);
    static Input from_text(std::string_view toml, std::string name = "input");

    /// Sets a key such as "kinetics.a", "boundary[0].value" or "boundary.0.value".
    /// Lists count from 0, and the index after the last one appends.
    void set(std::string_view key, Value value, Case letter_case = Case::any);
    /// Applies "KEY=VALUE", as given to --set.
    void apply(std::string_view assignment);

    /// One spelling for all ways to write a key: "Stage[0].steps" becomes "stage.0.steps". Letter
    /// case counts only where this input tells two keys apart by it, as with constants k and K.
    std::string spelling_of(std::string_view key) const;

    /// Where a relative file name starts from: the input's own folder, or, for what was typed on
    /// the command line, the one in which the command ran.
    std::filesystem::path folder_of(std::string_view key, const Value& given) const;
    /// Overrules that for one key, and for all that are within it.
    void find_files_in(std::filesystem::path folder, std::string_view key);

    const Value& root() const { return root_; }
    const std::string& name() const { return name_; }

private:
    Value root_;
    std::string name_;
    std::vector<std::pair<std::string, std::filesystem::path>> folders_;
};

/// Whether `key` is `outer` or a part of it, however their letters and indices are written.
/// Keys that the user names need the `input`, which may tell them apart by letter case.
bool is_within(std::string_view key, std::string_view outer, const Input& input = {});

/// A TOML value; what is not one is taken as text, so that words need no quotes in a shell.
Value parse_value(std::string_view text);

}  // namespace morphogen
