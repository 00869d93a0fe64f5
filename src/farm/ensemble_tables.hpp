#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "farm/ensemble_plan.hpp"
#include "farm/journal.hpp"

namespace morphogen {

struct EnsembleTotals {
    Tally failed;
    Tally warned;
    std::vector<Observable> means;  ///< over all finished members
};

/// Writes members.csv, statistics.csv and series_statistics.csv. Members are taken in the order of
/// their numbers, so every digit is the same however they were run. It holds one point at a time.
EnsembleTotals write_ensemble_tables(const std::filesystem::path& folder, const EnsemblePlan& plan,
                                     Journal& journal);

}  // namespace morphogen
