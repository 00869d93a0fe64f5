#include "ensemble/ensemble_study.hpp"

#include <fmt/format.h>

#include "core/error.hpp"

namespace morphogen {
namespace {

constexpr std::int64_t most_values_tried = 100;  // of an evenly spaced range

/// The values of an axis that stand for all of them.
std::vector<Value> values_to_try(const Axis& axis) {
    if (!axis.listed.empty()) {
        return axis.listed;
    }
    std::vector<Value> values{{axis.range.from}};
    for (std::int64_t index = 1; index < std::min(axis.count, most_values_tried); ++index) {
        values.push_back(axis.value(index));
    }
    if (axis.count != 1) {
        values.push_back({axis.range.to});
    }
    return values;
}

void read_member(const Input& input, Survey& survey) {
    if (has_evolve_table(input)) {
        if (read_evolution(input, survey).samples_posterior) {
            throw InputError(input.name() +
                             ": evolve.method: an ensemble keeps only the best of each search, and "
                             "no posterior; run abc_smc with `morphogen evolve`");
        }
    } else {
        survey.read_model(input, {});
    }
}

void try_axes(Input input, EnsemblePlan& plan, Survey& survey) {
    for (const Axis& axis : plan.axes) {
        input.set(axis.range.key, values_to_try(axis).front());
    }
    read_member(input, survey);
    for (Axis& axis : plan.axes) {
        axis.range.whole = survey.takes_whole_numbers(axis.range.key);
        Input trial = input;
        for (const Value& value : values_to_try(axis)) {
            trial.set(axis.range.key, value);
            read_member(trial, survey);
        }
    }
}

/// The stored input lies elsewhere, and must still find the files that are varied.
void declare_folders(const Input& input, const EnsemblePlan& plan, const Survey& survey,
                     Declarations& own) {
    for (std::size_t number = 0; number < plan.axes.size(); ++number) {
        const Axis& axis = plan.axes[number];
        if (!axis.listed.empty() && survey.names_a_file(axis.range.key)) {
            const auto folder = input.folder_of(axis.range.key, axis.listed.front());
            const std::string key = fmt::format("ensemble.vary[{}].folder", number);
            std::ranges::find(own, key, &Declaration::key)->value = Value{
                (folder.empty() ? std::filesystem::current_path() : absolute(folder)).string()};
        }
    }
}

template <class Plan>
ModelFactory declare(const Section& root) {
    const Plan plan(root);
    return {};
}

}  // namespace

EnsembleStudy::EnsembleStudy(Input given, ModelList model_list)
    : CheckedInput("ensemble", std::move(given), model_list) {
    Declarations own;
    Survey survey(models);
    plan = read_plan<EnsemblePlan>(input, own, survey.warnings);
    plan.require_room();
    for (const Axis& axis : plan.axes) {
        if (!axis.folder.empty()) {
            input.find_files_in(axis.folder, axis.range.key);
        }
    }
    try_axes(input, plan, survey);
    declare_folders(input, plan, survey, own);
    conclude(survey, own);
    plan.draw_samples(seed);
}

Declarations EnsembleStudy::declarations_of(const Input& other) const {
    return EnsembleStudy(other, models).declarations;
}

void EnsembleStudy::require_watchable(std::int64_t member) const {
    if (member >= plan.members()) {
        throw InputError(fmt::format("{}: catalyst.member: must be below the number of members, {}",
                                     input.name(), plan.members()));
    }
}

Input EnsembleStudy::random_member(Random& random) const {
    Input member = input;
    plan.apply(static_cast<std::int64_t>(random.below(plan.points())), member);
    return has_evolve_table(member)
               ? with_random_genes(member, read_evolution(member, models), random)
               : member;
}

Warnings EnsembleStudy::check_scoring(const Input& member, Model& built,
                                      const std::vector<std::string>& observables) const {
    return has_evolve_table(member)
               ? check_fitness(read_evolution(member, models), built, observables)
               : Warnings();
}

void check_farm_keys(const Input& input) {
    Declarations unused;
    Warnings given_later;
    read_plan<EnsemblePlan>(input, unused, given_later);
    if (has_evolve_table(input)) {
        read_plan<EvolutionPlan>(input, unused, given_later);
    }
}

ModelList farm_tables() {
    static const std::vector<ModelType> tables{
        {"ensemble", "Replicates of any model, crossed with varied keys.", declare<EnsemblePlan>},
        {"evolve", "A search over any model's numeric keys, or a fit to data.",
         declare<EvolutionPlan>},
    };
    return tables;
}

}  // namespace morphogen
