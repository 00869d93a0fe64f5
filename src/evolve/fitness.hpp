#pragma once

#include <string>
#include <vector>

#include "evolve/comparison.hpp"
#include "evolve/evolution_plan.hpp"
#include "farm/checked_input.hpp"
#include "farm/outcome.hpp"

namespace morphogen {

/// Works out an evolution's objectives from the final observables of its members, and their
/// misfit if there are data.
class Scorer {
public:
    explicit Scorer(const EvolutionPlan& plan)
        : objectives_(plan.objectives), target_(plan.target) {}

    /// Throws InputError unless every objective is an expression of these observables.
    Warnings compile(const std::vector<std::string>& names);

    /// Appends a member's objectives. Returns the cause if it has no fitness; they are then all
    /// NaN.
    std::string score(const Outcome& member, std::vector<double>& measured);

private:
    /// Sets `variables_`. Returns the cause if it cannot.
    std::string look_at(const Outcome& member);

    std::vector<Objective> objectives_;
    std::shared_ptr<const Target> target_;
    std::unique_ptr<Comparison> comparison_;
    std::vector<double> variables_;
    std::vector<std::string> names_;
    std::vector<Expression> expressions_;
};

/// Ends an evolution in which nobody is left to breed.
[[noreturn]] void throw_extinct(std::int64_t generation, const std::string& first_cause);

}  // namespace morphogen
