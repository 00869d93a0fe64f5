#include "run/setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

const ModelType& read_model_type(const Section& root, ModelList models) {
    std::vector<std::string> names;
    for (const ModelType& model : models) {
        names.push_back(model.name);
    }
    if (!root.has("model")) {
        throw InputError(fmt::format("{}: missing; start the file with model = \"NAME\", one of {}",
                                     root.origin("model"), joined(names)));
    }
    const std::string name = root.choice("model", names, "This names the model to run.");
    return models[std::find(names.begin(), names.end(), name) - names.begin()];
}

/// A slip in an exponent would otherwise fill the disk.
void require_few_outputs(const Setup& setup, const Section& root) {
    constexpr double most_frames = 1e6;
    constexpr double most_rows = 1e8;
    const double end = setup.end_time().value_or(0);
    const Section output = root.table("output");
    output.require(end / setup.cadences.frames.interval.value_or(INFINITY) <= most_frames,
                   "interval", fmt::format("gives more than {:g} frames", most_frames));
    output.require(end / setup.cadences.rows.interval.value_or(INFINITY) <= most_rows,
                   "series_interval", fmt::format("gives more than {:g} rows", most_rows));
}

/// One parameter in the two legs.
struct Change {
    std::string earlier = "not set";
    std::string now = "not set";
    OnResume rule = OnResume::fixed;

    bool is_increase() const {
        const auto from = parse_number(earlier);
        const auto to = parse_number(now);
        return from && to && *to > *from;
    }
};

}  // namespace

std::optional<double> Setup::end_time() const {
    for (const Declaration& declaration : declarations) {
        if (declaration.value && (declaration.key == "time.end" || declaration.key == "steps")) {
            return parse_number(declaration.value->to_toml());
        }
    }
    return std::nullopt;
}

Setup read_setup(const Input& input, ModelList models, Parameters::Mode mode) {
    Parameters parameters(input, mode);
    const Section root = parameters.root();
    const ModelType& type = read_model_type(root, models);

    Setup setup;
    setup.model = type.name;
    setup.seed =
        root.integer("seed", 1, at_least(0), "", "The seed fixes every random number of the run.");
    setup.build = type.configure(root);
    setup.cadences = read_cadences(root);
    root.leave("ensemble");
    root.leave("evolve");
    root.leave("catalyst");
    setup.declarations = parameters.declarations();
    require_few_outputs(setup, root);
    parameters.finish();
    setup.warnings = parameters.warnings();
    setup.table_help = parameters.table_help();
    setup.resolved_input = toml_document(parameters.resolved().root());
    return setup;
}

bool check_resumable(const std::vector<Declaration>& earlier, const std::vector<Declaration>& now,
                     const std::string& folder) {
    std::map<std::string, Change> changes;
    std::vector<std::string> keys;  // in reading order, so that a changed model is named first
    for (const auto* leg : {&now, &earlier}) {
        for (const Declaration& declaration : *leg) {
            const bool was_left_out =
                leg == &earlier && declaration.former_fallback &&
                !changes.contains(declaration.key) && declaration.value &&
                declaration.value->to_toml() == Value{*declaration.former_fallback}.to_toml();
            if (declaration.value && !was_left_out) {
                Change& change = changes[declaration.key];
                (leg == &now ? change.now : change.earlier) = declaration.value->to_toml();
                change.rule = declaration.on_resume;
                keys.push_back(declaration.key);
            }
        }
    }
    bool extended = false;
    for (const std::string& key : keys) {
        const Change& change = changes[key];
        if (change.earlier == change.now || change.rule == OnResume::may_change) {
            continue;
        }
        if (change.rule != OnResume::may_increase || !change.is_increase()) {
            throw InputError(fmt::format(
                "cannot resume {}: {} was {} and is now {}; restore it, or choose another --out",
                folder, key, change.earlier, change.now));
        }
        extended = true;
    }
    return extended;
}

}  // namespace morphogen
