#pragma once

#include <filesystem>

#include "ensemble/ensemble_plan.hpp"
#include "farm/journal.hpp"

namespace morphogen {

/// Writes sensitivity.csv for a Sobol design, from the samples whose members have all finished.
/// Returns the observables that have indices, but not from all samples.
std::vector<std::string> write_sensitivity_table(const std::filesystem::path& folder,
                                                 const EnsemblePlan& plan, Journal& journal);

}  // namespace morphogen
