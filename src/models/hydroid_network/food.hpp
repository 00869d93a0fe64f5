#pragma once

#include <vector>

#include "models/hydroid_network/colony.hpp"
#include "models/hydroid_network/stolon_search.hpp"

namespace morphogen::hydroid_network {

/// The sum of 1 / (distance + 1) over the hydranths within `reach` of a node.
double food_by_shortest_paths(const Colony& colony, Node at, double reach, StolonSearch& search);

/// The steady concentration at each node of food that the hydranths give off, and that diffuses
/// and decays along the stolons. One hydranth on an endless stolon gives exp(-distance /
/// decay_length). A colony that has no stolon yet is given 1.
std::vector<double> food_by_all_paths(const Colony& colony, double decay_length);

}  // namespace morphogen::hydroid_network
