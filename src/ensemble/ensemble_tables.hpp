#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "ensemble/ensemble_plan.hpp"
#include "farm/journal.hpp"

namespace morphogen {

struct EnsembleTotals {
    Tally failed;
    Tally warned;
    std::vector<Observable> means;  ///< over all finished members
    std::vector<std::string> with_biased_indices{};
};

// Both take members in the order of their numbers, so that every digit is the same however they
// were run.

void write_members_table(const std::filesystem::path& folder, const EnsemblePlan& plan,
                         Journal& journal);

/// Writes statistics.csv and series_statistics.csv, holding one point's values at a time.
EnsembleTotals write_statistics_tables(const std::filesystem::path& folder,
                                       const EnsemblePlan& plan, Journal& journal);

}  // namespace morphogen
