#pragma once

#include <string>
#include <vector>

#include "core/snapshot.hpp"

namespace morphogen {

/// The XDMF 3 description of one frame, whose data is at the relative path `file`.
std::string xdmf_grid(const Snapshot& snapshot, double time, const std::string& file);

/// A document that presents grids as a time series.
std::string xdmf_series(const std::vector<std::string>& grids);

}  // namespace morphogen
