#pragma once

#include <optional>
#include <string>
#include <vector>

#include "farm/ensemble_plan.hpp"
#include "farm/evolution_plan.hpp"
#include "run/setup.hpp"

namespace morphogen {

/// An input for many members, of which every varied key and gene has been validated.
struct Study {
    enum class Kind { ensemble, evolution };

    /// Tries each listed value and the ends of each range, one at a time. Values that are bad only
    /// together are left to fail as members. Throws InputError.
    Study(Input given, ModelList model_list, Kind kind);

    /// Throws the first cause unless some member can be built, and its fitness worked out.
    /// Returns that member, or null if it fails as a run would. Collective.
    std::unique_ptr<Model> try_a_member(const Communicator& team) const;

    Input input;
    ModelList models;
    std::optional<EnsemblePlan> ensemble;  ///< one of these two, by the kind
    std::optional<EvolutionPlan> evolution;

    std::string model;
    std::uint64_t seed = 0;
    Cadences cadences;
    std::vector<Declaration> declarations;
    /// Defaults that depend on a varied key are left out.
    std::string resolved_input;
};

/// The members of an ensemble are then whole evolutions.
bool has_evolve_table(const Input& input);

/// Reads [evolve], and finds out from the model which genes are whole numbers.
EvolutionPlan read_evolution(const Input& input, ModelList models);

/// Checks the keys of [ensemble] and [evolve] alone, for commands that do not use them.
void check_farm_keys(const Input& input);

/// The two tables in the guise of models, so that `describe` can list their keys.
ModelList farm_tables();

}  // namespace morphogen
