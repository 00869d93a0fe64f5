#pragma once

// A Turing analysis as text, as tables and as the figures of a summary.

#include <string>
#include <vector>

#include "core/model.hpp"
#include "models/reaction_diffusion/turing_analysis.hpp"

namespace morphogen::reaction_diffusion {

std::string report_of(const TuringAnalysis& analysis, const Settings& settings);
std::string dispersion_csv(const TuringAnalysis& analysis);
std::string modes_csv(const TuringAnalysis& analysis, const Settings& settings);
std::vector<Observable> figures_of(const TuringAnalysis& analysis, const Settings& settings);

}  // namespace morphogen::reaction_diffusion
