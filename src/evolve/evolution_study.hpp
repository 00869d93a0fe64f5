#pragma once

#include "evolve/evolution_plan.hpp"
#include "farm/checked_input.hpp"

namespace morphogen {

/// The checked input of an evolution. The ends of each gene's range are tried, one at a time.
class EvolutionStudy : public CheckedInput {
public:
    /// Throws InputError.
    EvolutionStudy(Input given, ModelList model_list);

    Declarations declarations_of(const Input& other) const override;

    EvolutionPlan plan;

protected:
    Input random_member(Random& random) const override;
    Warnings check_scoring(const Input& member, Model& built,
                           const std::vector<std::string>& observables) const override;
};

/// The members of an ensemble are then whole evolutions.
bool has_evolve_table(const Input& input);

/// Reads [evolve], and finds out from the model which genes are whole numbers.
EvolutionPlan read_evolution(const Input& input, ModelList models);
EvolutionPlan read_evolution(Input input, Survey& survey);

/// Throws InputError if the plan cannot score this model, which has these observables. Collective.
Warnings check_fitness(const EvolutionPlan& plan, Model& model,
                       const std::vector<std::string>& observables);

/// Gives each gene a random value.
Input with_random_genes(Input input, const EvolutionPlan& plan, Random& random);

}  // namespace morphogen
