#pragma once

#include <vector>

#include "core/communicator.hpp"

namespace morphogen {

/// Adds up each list over all ranks, to the same last bit however the terms are ordered and shared.
/// They are rounded to 2^-60 of the most that a sum could be. Collective.
std::vector<double> sums_in_any_order(const std::vector<std::vector<double>>& lists,
                                      const Communicator& ranks);

}  // namespace morphogen
