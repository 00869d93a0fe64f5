#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/random.hpp"
#include "run/setup.hpp"

namespace morphogen {

using Declarations = std::vector<Declaration>;
/// An input is read for many members, and each of its warnings is kept once.
using Warnings = std::set<std::string>;

/// Reads one of the farm's tables, and adds to `declarations` and `warnings`.
template <class Plan>
Plan read_plan(const Input& input, Declarations& declarations, Warnings& warnings) {
    Parameters parameters(input);
    Plan plan(parameters.root());
    for (const Value& entry : input.root().children) {
        parameters.root().leave(entry.key);
    }
    parameters.finish();
    std::ranges::copy(parameters.declarations(), std::back_inserter(declarations));
    warnings.insert(parameters.warnings().begin(), parameters.warnings().end());
    return plan;
}

/// Reads an input with one value after another, and notes which keys always come out the same.
class Survey {
public:
    explicit Survey(ModelList models) : models_(models) {}

    /// `others` are declarations from outside the model that belong to the member too.
    void read_model(const Input& input, const Declarations& others);

    ModelList models() const { return models_; }
    const Setup& first_reading() const { return first_; }
    bool takes_whole_numbers(const std::string& key) const;
    /// Whether it, or a key within it, was ever given a file's name.
    bool names_a_file(const std::string& key) const;
    bool is_constant(const std::string& key) const { return constants_.contains(key); }

    Warnings warnings;

private:
    ModelList models_;
    Setup first_;
    std::map<std::string, std::string> constants_;
    std::set<std::string> file_keys_;
};

struct TriedMember {
    std::unique_ptr<Model> model;       ///< null if it fails as a run would
    std::vector<std::string> warnings;  ///< about the input as a whole
};

/// An input for many members, of which every varied key and gene has been validated. Values that
/// are bad only together are left to fail as members.
class CheckedInput {
public:
    virtual ~CheckedInput() = default;

    /// Throws the first cause unless some member can be built, and its fitness worked out.
    /// Collective.
    TriedMember try_a_member(const Communicator& team) const;

    /// Those of another input for the same command, such as the one that a job began with.
    virtual Declarations declarations_of(const Input& other) const = 0;
    /// Throws InputError unless Catalyst can be shown this member.
    virtual void require_watchable(std::int64_t /*member*/) const {}

    std::string command;  ///< which is also the name of its table
    Input input;
    ModelList models;

    std::string model;
    std::uint64_t seed = 0;
    Cadences cadences;
    Declarations declarations;
    /// Defaults that depend on a varied key are left out.
    std::string resolved_input;

protected:
    CheckedInput(std::string name, Input given, ModelList model_list)
        : command(std::move(name)), input(std::move(given)), models(model_list) {}

    /// Fills in the rest, once all values have been tried. `own` declares the command's table.
    void conclude(const Survey& survey, const Declarations& own);

    virtual bool members_differ() const { return true; }
    virtual Input random_member(Random& random) const = 0;
    /// Throws InputError if a member with this input, model and observables cannot be scored.
    virtual Warnings check_scoring(const Input& member, Model& built,
                                   const std::vector<std::string>& observables) const = 0;

private:
    Warnings warnings_;
};

}  // namespace morphogen
