#include <fmt/core.h>

#include "commands.hpp"
#include "core/text.hpp"
#include "models/model_list.hpp"
#include "run/reference.hpp"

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

ExitCode describe(const Arguments& arguments, const Communicator& ranks) {
    const ModelType& model = model_named(*arguments.text("MODEL"));
    const auto entries = list_parameters(model.name, all_models());
    print_on_root(
        arguments.has("--markdown")
            ? fmt::format("# Input keys of `{0}`\n\n{1}\n\nMade by `morphogen describe {0} "
                          "--markdown`.\n\n{2}",
                          model.name, model.summary, reference_as_markdown(entries))
            : fmt::format("{}: {}\n\n{}", model.name, model.summary, reference_as_text(entries)),
        ranks);
    return ExitCode::finished;
}

}  // namespace

Command describe_command() {
    return {"describe",
            "List a model's input keys",
            {{"MODEL", Option::Kind::positional, "NAME", "A name from `morphogen models`"},
             {"--markdown", Option::Kind::flag, "", "Print a page of the manual"}},
            describe};
}

}  // namespace morphogen
