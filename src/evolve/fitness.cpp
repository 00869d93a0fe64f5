#include "evolve/fitness.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {

Warnings Scorer::compile(const std::vector<std::string>& names) {
    Warnings warnings;
    std::vector<std::string> variables = names;
    if (target_) {
        if (std::ranges::count(names, "misfit") > 0) {
            throw InputError(target_->origin + ": an observable is called misfit too; rename it");
        }
        comparison_ = compare_with(*target_, names);
        variables.emplace_back("misfit");
    }
    expressions_.clear();
    for (const Objective& objective : objectives_) {
        expressions_.emplace_back(objective.text, variables, objective.origin);
        for (const std::string& warning : expressions_.back().warnings()) {
            warnings.insert(objective.origin + ": " + warning);
        }
    }
    if (target_ && !expressions_[0].uses("misfit")) {
        warnings.insert(objectives_[0].origin +
                        ": it does not use `misfit`, so the data do not guide the search");
    } else if (target_ && trimmed(objectives_[0].text) == "misfit") {
        throw InputError(objectives_[0].origin +
                         ": the search makes the fitness as large as it can, so write \"-misfit\"");
    }
    names_ = names;
    return warnings;
}

std::string Scorer::look_at(const Outcome& member) {
    if (expressions_.empty() || member.names != names_) {
        compile(member.names);
    }
    variables_.assign(member.final_values().begin(), member.final_values().end());
    try {
        if (comparison_) {
            variables_.push_back(comparison_->misfit(member));
        }
    } catch (const RunError& error) {
        return error.what();
    }
    const double fitness = expressions_[0](variables_);
    return std::isfinite(fitness) ? "" : "the fitness is " + format_number(fitness);
}

std::string Scorer::score(const Outcome& member, std::vector<double>& measured) {
    std::string cause = member.failed() ? member.cause : look_at(member);
    for (std::size_t objective = 0; objective < objectives_.size(); ++objective) {
        measured.push_back(cause.empty() ? expressions_[objective](variables_) : NAN);
    }
    return cause;
}

void throw_extinct(std::int64_t generation, const std::string& first_cause) {
    throw RunError(fmt::format("every chromosome of generation {} failed; the first cause: {}",
                               generation, first_cause));
}

}  // namespace morphogen
