#pragma once

#include <string>
#include <vector>

#include "farm/evolution_plan.hpp"
#include "farm/outcome.hpp"

namespace morphogen {

/// Works out an evolution's measures from the final observables of its members.
class Scorer {
public:
    explicit Scorer(std::vector<Measure> measures) : measures_(std::move(measures)) {}

    /// Throws InputError unless every measure is an expression of these observables.
    void compile(const std::vector<std::string>& names);

    /// Appends a member's measures. Returns the cause if it has no fitness; they are then all NaN.
    std::string score(const Outcome& member, std::vector<double>& measured);

private:
    std::vector<Measure> measures_;
    std::vector<std::string> names_;
    std::vector<Expression> expressions_;
};

/// Ends an evolution in which nobody is left to breed.
[[noreturn]] void throw_extinct(std::int64_t generation, const std::string& first_cause);

}  // namespace morphogen
