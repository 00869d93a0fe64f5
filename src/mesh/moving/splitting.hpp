#pragma once

#include "mesh/divided/divided_remeshing.hpp"

namespace morphogen {

/// Halves the edges of a curve or surface once, and appends the new nodes. Returns whether there
/// are any. They lie on the curved form, and take the mean of their parents' values. That keeps
/// amounts, but for the size that the form gains. `tie_margin` is as for `split_edges`. A curve
/// must be on one rank. Collective.
bool split_form(DividedForm& form, const EdgeTest& too_long, double tie_margin);

}  // namespace morphogen
