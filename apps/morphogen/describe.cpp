#include <fmt/format.h>

#include <algorithm>

#include "commands.hpp"
#include "core/text.hpp"
#include "ensemble/ensemble_study.hpp"
#include "models/model_list.hpp"
#include "run/reference_page.hpp"

namespace morphogen {
namespace {

const ModelType& model_named(const std::string& name) {
    std::vector<std::string> names;
    for (const ModelType& model : all_models()) {
        if (same_ignoring_case(model.name, name)) {
            return model;
        }
        names.push_back(model.name);
    }
    throw InputError(fmt::format("unknown model '{}'; the models are {}", name, joined(names)));
}

std::string page_of(const ModelType& model, const Reference& reference) {
    return fmt::format(
        "# Input keys of `{0}`\n\n{1}\n\n"
        "The examples on this page together make one valid input. Keys are named in full, as\n"
        "`--set` takes them. The [glossary](../glossary.md) explains the terms, and\n"
        "`morphogen describe {0} --markdown` prints this page.\n{2}",
        model.name, model.summary, reference_as_markdown(reference));
}

ExitCode describe(const Arguments& arguments, const Communicator& ranks) {
    const std::string name = *arguments.text("MODEL");
    std::vector<ModelType> tables(farm_tables().begin(), farm_tables().end());
    tables.push_back({"catalyst", "Watching a run with ParaView.", [](const Section& root) {
                          read_catalyst_settings(root.table("catalyst"));
                          return ModelFactory();
                      }});
    const auto table = std::ranges::find_if(
        tables, [&](const ModelType& one) { return same_ignoring_case(one.name, name); });
    const bool is_table = table != tables.end();
    const ModelType& model = is_table ? *table : model_named(name);
    Reference reference = reference_of(model.name, is_table ? ModelList(tables) : all_models());
    std::erase_if(reference.entries, [&](const ReferenceEntry& entry) {
        return is_table && !is_within(entry.declaration.key, model.name);
    });
    print_on_root(arguments.has("--markdown") ? page_of(model, reference)
                                              : fmt::format("{}: {}\n{}", model.name, model.summary,
                                                            reference_as_text(reference)),
                  ranks);
    return ExitCode::finished;
}

}  // namespace

Command describe_command() {
    return {"describe",
            "List the input keys of a model, or of [ensemble], [evolve] or [catalyst]",
            {{"MODEL", Option::Kind::positional, "NAME",
              "A name from `morphogen models`, or one of those tables"},
             {"--markdown", Option::Kind::flag, "", "Print a page of the manual"}},
            describe};
}

}  // namespace morphogen
