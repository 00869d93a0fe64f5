#pragma once

#include <functional>
#include <span>

#include "mesh/divided/divided_surface.hpp"
#include "mesh/remeshing.hpp"

// `split_edges` and `flip_edges` for a surface that no rank holds whole. On any number of ranks
// they give the very nodes, triangles and ids that those give. The tests are asked about places in
// `surface.held`, ghosts included, and must go by points and values alone. Both are collective.

namespace morphogen {

/// Fills the row of a new node from those of the two nodes that it lies between.
using RowBetween = std::function<void(std::span<const double> first, std::span<const double> second,
                                      std::span<double> between)>;

void split_edges(DividedSurface& surface, const EdgeTest& too_long, const RowBetween& new_row);

void flip_edges(DividedSurface& surface, const EdgeTest& may_flip);

}  // namespace morphogen
