#pragma once

#include "ensemble/ensemble_plan.hpp"
#include "evolve/evolution_study.hpp"

namespace morphogen {

/// The checked input of an ensemble. Each listed value and the ends of each range are tried, one at
/// a time.
class EnsembleStudy : public CheckedInput {
public:
    /// Throws InputError.
    EnsembleStudy(Input given, ModelList model_list);

    Declarations declarations_of(const Input& other) const override;
    void require_watchable(std::int64_t member) const override;

    EnsemblePlan plan;

protected:
    Input random_member(Random& random) const override;
    Warnings check_scoring(const Input& member, Model& built,
                           const std::vector<std::string>& observables) const override;
    bool members_differ() const override { return has_evolve_table(input) || plan.points() > 1; }
};

/// Checks the keys of [ensemble] and [evolve] alone, for commands that do not use them.
void check_farm_keys(const Input& input);

/// The two tables in the guise of models, so that `describe` can list their keys.
ModelList farm_tables();

}  // namespace morphogen
