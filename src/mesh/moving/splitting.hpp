#pragma once

#include <functional>
#include <span>

#include "mesh/moving/form.hpp"
#include "mesh/remeshing.hpp"

namespace morphogen {

/// Fills the row of a new node from those of the two nodes that it lies between.
using NewRow = std::function<void(std::span<const double> first, std::span<const double> second,
                                  std::span<double> between)>;

void average_rows(std::span<const double> first, std::span<const double> second,
                  std::span<double> between);

struct SplitRules {
    EdgeTest too_long;
    /// The average keeps amounts, but for the size that the form gains by following its curve.
    NewRow new_row = average_rows;
    /// Whether new nodes go onto the curved form, or stay on the straight edge.
    bool follows_curve = true;
    double tie_margin = 0;  ///< as for `split_edges`
};

/// Halves the edges of a curve or surface once, and appends the new nodes. Returns whether there
/// are any.
bool split_form(Form& form, const SplitRules& rules);

}  // namespace morphogen
