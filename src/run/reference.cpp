#include "run/reference.hpp"

#include <fmt/core.h>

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

std::string table_of(const std::string& key) {
    const std::size_t dot = key.rfind('.');
    return dot == std::string::npos ? "" : key.substr(0, dot);
}

class Explorer {
public:
    explicit Explorer(ModelList models) : models_(models) {}

    std::vector<ReferenceEntry> explore(const Input& input) {
        const Declarations defaults = read(input);
        for (const Declaration& declaration : defaults) {
            entry_for(declaration);
        }
        try_choices(input, defaults);
        return entries_;
    }

private:
    Declarations read(const Input& input) const {
        return read_setup(input, models_, Parameters::Mode::describe).declarations;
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
    std::set<std::string> tried_{"model"};
};

std::string values_of(const Declaration& declaration) {
    if (!declaration.options.empty()) {
        return "one of " + declaration.allowed;
    }
    const char* separator = declaration.type == "expression" ? " " : ", ";
    return declaration.type + (declaration.allowed.empty() ? "" : separator + declaration.allowed);
}

std::string meaning_of(const ReferenceEntry& entry) {
    return entry.declaration.meaning +
           (entry.only_if.empty() ? "" : fmt::format(" Only if {}.", entry.only_if));
}

}  // namespace

std::vector<ReferenceEntry> list_parameters(const std::string& model, ModelList models) {
    Input input = Input::from_text("", "describe");
    input.set("model", {model});
    std::vector<ReferenceEntry> entries = Explorer(models).explore(input);
    std::erase_if(entries, [](const auto& entry) { return entry.declaration.key == "model"; });
    return entries;
}

std::string reference_as_text(const std::vector<ReferenceEntry>& entries) {
    std::string text;
    for (const ReferenceEntry& entry : entries) {
        const Declaration& declaration = entry.declaration;
        text += fmt::format("{} {}\n    {}\n    ({}{})\n", declaration.key,
                            declaration.fallback ? "= " + default_of(declaration) : "(optional)",
                            meaning_of(entry), values_of(declaration),
                            declaration.unit.empty() ? "" : "; unit: " + declaration.unit);
    }
    return text;
}

std::string reference_as_markdown(const std::vector<ReferenceEntry>& entries) {
    std::string text = "| Key | Default | Values | Unit | Meaning |\n|---|---|---|---|---|\n";
    for (const ReferenceEntry& entry : entries) {
        const Declaration& declaration = entry.declaration;
        text += fmt::format("| `{}` | {} | {} | {} | {} |\n", declaration.key,
                            declaration.fallback ? "`" + default_of(declaration) + "`" : "none",
                            values_of(declaration), declaration.unit, meaning_of(entry));
    }
    return text;
}

}  // namespace morphogen
