#include "converge/convergence_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

Refinements refinements_of(const Setup& setup, const Input& input, ModelList models) {
    const ModelType& type = *std::ranges::find(models, setup.model, &ModelType::name);
    if (type.refinements == nullptr) {
        throw InputError(fmt::format(
            "{}: model: {} has no mesh or time step to refine, since its rules are stated in whole "
            "steps; `morphogen ensemble` shows how far its results depend on chance",
            input.name(), setup.model));
    }
    Refinements refinements = type.refinements(setup.declarations);
    if (refinements.resolutions.empty()) {
        throw InputError(fmt::format("{}: model: {}", input.name(), joined(refinements.caveats)));
    }
    return refinements;
}

}  // namespace

ConvergencePlan::ConvergencePlan(const Input& input, ModelList models, int level_count)
    : levels(level_count), runs{{input, read_setup(input, models), {}}} {
    refinements = refinements_of(runs[0].setup, input, models);
    for (const Resolution& resolution : refinements.resolutions) {
        for (int halvings = 1; halvings < levels; ++halvings) {
            runs.push_back({runs.back().input, {}, resolution.halved(halvings)});
            Run& run = runs.back();
            for (const auto& [key, value] : run.changes) {
                run.input.set(key, value);
            }
            try {
                run.setup = read_setup(run.input, models);
            } catch (const InputError& error) {
                throw InputError(fmt::format("{} (in the run with {})", error.what(),
                                             describe(runs.size() - 1)));
            }
        }
    }
}

std::string ConvergencePlan::describe(std::size_t run) const {
    std::vector<std::string> parts;
    for (const auto& [key, value] : runs[run].changes) {
        parts.push_back(fmt::format("{} = {}", key, value.to_toml()));
    }
    return parts.empty() ? "the input as given" : joined(parts);
}

}  // namespace morphogen
