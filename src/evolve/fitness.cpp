#include "evolve/fitness.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"

namespace morphogen {

Warnings Scorer::compile(const std::vector<std::string>& names) {
    Warnings warnings;
    expressions_.clear();
    for (const Objective& objective : objectives_) {
        expressions_.emplace_back(objective.text, names, objective.origin);
        for (const std::string& warning : expressions_.back().warnings()) {
            warnings.insert(objective.origin + ": " + warning);
        }
    }
    names_ = names;
    return warnings;
}

std::string Scorer::score(const Outcome& member, std::vector<double>& measured) {
    std::string cause = member.cause;
    if (!member.failed()) {
        if (expressions_.empty() || member.names != names_) {
            compile(member.names);
        }
        if (const double fitness = expressions_[0](member.final_values());
            !std::isfinite(fitness)) {
            cause = "the fitness is " + format_number(fitness);
        }
    }
    for (std::size_t objective = 0; objective < objectives_.size(); ++objective) {
        measured.push_back(cause.empty() ? expressions_[objective](member.final_values()) : NAN);
    }
    return cause;
}

void throw_extinct(std::int64_t generation, const std::string& first_cause) {
    throw RunError(fmt::format("every chromosome of generation {} failed; the first cause: {}",
                               generation, first_cause));
}

}  // namespace morphogen
