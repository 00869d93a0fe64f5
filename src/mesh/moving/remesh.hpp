#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "mesh/moving/form.hpp"

// Remeshing that conserves what the nodes carry; docs/remeshing.md has the method. The form's cells
// must have been turned outwards. The outcome depends on nothing but the arguments.

namespace morphogen {

struct RemeshRules {
    /// The longest must be at least four times the shortest, so that halves are not merged again.
    double shortest_edge = 0;
    double longest_edge = 0;
    /// The columns that are only interpolated. The amounts of all others are conserved.
    std::vector<int> labels{};
    /// Splitting stops once the form has more nodes than this, for the caller to report.
    std::int64_t max_nodes = std::numeric_limits<std::int64_t>::max();
};

/// Rules that keep edges about as long as the shape's mean edge is now.
RemeshRules rules_for_present_edges(const CellList& shape);

/// Whether an edge is out of range, or a triangle has become poor. It takes one pass over the
/// cells.
bool needs_remeshing(const CellList& shape, const RemeshRules& rules);

/// If the form needs it, brings edges and angles well within their limits, so that the next time is
/// a while off. Returns whether it changed the form. What cannot be mended, such as a short edge
/// between two corners, is left and changes nothing.
bool remesh(Form& form, const RemeshRules& rules);

}  // namespace morphogen
