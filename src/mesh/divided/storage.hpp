#pragma once

#include "core/state.hpp"
#include "mesh/divided/divided_form.hpp"
#include "mesh/divided/form_share.hpp"

// Making, gathering, saving and loading a divided form. A new one should be balanced before it is
// used. All calls are collective.

namespace morphogen {

/// Each node gets `width` values: those in `rows` for the nodes of the share, or else zeros.
DividedForm join_shares(FormShare share, int width, const Communicator& ranks,
                        std::vector<double> rows = {});

/// From a curve or surface that is not periodic, with `width` values at each node.
DividedForm form_of(const Mesh& mesh, const OwnNodes& own, int width);

/// From a form that every rank holds whole.
DividedForm divide(const Form& whole, const Communicator& ranks);

/// The reverse, for curves: they are small, and some of their work goes from end to end.
Form gather_whole(const DividedForm& form);

/// Writes the points, the corners and the rows, in the order of their ids.
void save_form(const DividedForm& form, StateWriter& state);

DividedForm load_form(StateReader& state, int dimension, int width, const Communicator& ranks);

}  // namespace morphogen
