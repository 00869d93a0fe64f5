#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "mesh/divided/divided_form.hpp"

// Remeshing that conserves what the nodes carry; docs/remeshing.md has the method. The form's cells
// must have been turned outwards. The outcome is the same on any rank count. All calls are
// collective.

namespace morphogen {

struct RemeshRules {
    /// The longest must be at least four times the shortest, so that halves are not merged again.
    double shortest_edge = 0;
    double longest_edge = 0;
    /// The columns that are only interpolated. The amounts of all others are conserved.
    std::vector<int> labels{};
    /// Splitting stops once the form has more nodes than this, for the caller to report.
    std::int64_t max_nodes = std::numeric_limits<std::int64_t>::max();
    /// Of the cubes that a large surface is cut into, in longest edges; see `patches.hpp`.
    double patch_side = 32;
};

/// Rules that keep edges about as long as the form's mean edge is now.
RemeshRules rules_for_present_edges(const DividedForm& form);

/// If an edge is out of range or a triangle has become poor, brings edges and angles well within
/// their limits, so that the next time is a while off. Returns whether it changed the form, which
/// should then be balanced. What cannot be mended, such as a short edge between two corners, is
/// left and changes nothing. A curve's nodes end up numbered from end to end.
bool remesh(DividedForm& form, const RemeshRules& rules);

/// How many edges and triangles call for remeshing.
std::int64_t faults_in(const DividedForm& form, const RemeshRules& rules);

}  // namespace morphogen
