#include "run/reference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"

namespace morphogen {
namespace {

using Declarations = std::vector<Declaration>;

std::string default_of(const Declaration& declaration) {
    return declaration.fallback ? declaration.fallback->to_toml() : "";
}

bool is_same(const Declaration& first, const Declaration& second) {
    return first.key == second.key && first.meaning == second.meaning &&
           first.allowed == second.allowed && default_of(first) == default_of(second);
}

bool holds(const Declarations& declarations, const Declaration& wanted) {
    return std::any_of(declarations.begin(), declarations.end(),
                       [&](const Declaration& other) { return is_same(other, wanted); });
}

class Explorer {
public:
    explicit Explorer(ModelList models) : models_(models) {}

    Reference explore(const Input& input) {
        const Declarations defaults = read(input);
        for (const Declaration& declaration : defaults) {
            entry_for(declaration);
        }
        try_choices(input, defaults);
        return {entries_, tables_};
    }

private:
    Declarations read(const Input& input) {
        const Setup setup = read_setup(input, models_, Parameters::Mode::describe);
        tables_.insert(tables_.end(), setup.table_help.begin(), setup.table_help.end());
        return setup.declarations;
    }

    ReferenceEntry& entry_for(const Declaration& declaration) {
        const auto known = std::find_if(entries_.begin(), entries_.end(), [&](const auto& entry) {
            return is_same(entry.declaration, declaration);
        });
        if (known != entries_.end()) {
            return *known;
        }
        const auto neighbour =
            std::find_if(entries_.rbegin(), entries_.rend(), [&](const auto& entry) {
                return table_of(entry.declaration.key) == table_of(declaration.key);
            });
        const auto place = neighbour == entries_.rend() ? entries_.end() : neighbour.base();
        return *entries_.insert(place, {declaration, ""});
    }

    void try_choices(const Input& input, const Declarations& declarations) {
        for (const Declaration& choice : declarations) {
            if (!choice.options.empty() && tried_.insert(choice.key).second) {
                try_options(input, choice);
            }
        }
    }

    void try_options(const Input& input, const Declaration& choice) {
        std::vector<Input> inputs(choice.options.size(), input);
        std::vector<Declarations> outcomes;
        for (std::size_t option = 0; option < inputs.size(); ++option) {
            inputs[option].set(choice.key, {choice.options[option]});
            outcomes.push_back(read(inputs[option]));
        }
        for (const Declarations& outcome : outcomes) {
            for (const Declaration& declaration : outcome) {
                note_condition(entry_for(declaration), choice, outcomes);
            }
        }
        for (std::size_t option = 0; option < inputs.size(); ++option) {
            try_choices(inputs[option], outcomes[option]);
        }
    }

    static void note_condition(ReferenceEntry& entry, const Declaration& choice,
                               const std::vector<Declarations>& outcomes) {
        std::vector<std::string> options;
        for (std::size_t option = 0; option < outcomes.size(); ++option) {
            if (holds(outcomes[option], entry.declaration)) {
                options.push_back(choice.options[option]);
            }
        }
        if (options.size() < outcomes.size() && entry.only_if.empty()) {
            entry.only_if = fmt::format("{} is {}", choice.key, joined(options, " or "));
        }
    }

    ModelList models_;
    std::vector<ReferenceEntry> entries_;
    std::vector<TableHelp> tables_;
    std::set<std::string> tried_{"model"};
};

}  // namespace

std::string table_of(const std::string& key) {
    const std::size_t dot = key.rfind('.');
    return dot == std::string::npos ? "" : key.substr(0, dot);
}

Reference reference_of(const std::string& model, ModelList models) {
    Input input = Input::from_text("", "describe");
    input.set("model", {model});
    Reference reference = Explorer(models).explore(input);
    std::erase_if(reference.entries,
                  [](const auto& entry) { return entry.declaration.key == "model"; });
    reference.tables.push_back(
        {.table = "",
         .purpose = "These keys stand at the top of the file, after `model` and before any table.",
         .example = fmt::format("model = \"{}\"\nseed = 7", model),
         .shown_as = ""});
    return reference;
}

}  // namespace morphogen
