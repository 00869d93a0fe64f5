#pragma once

#include <string>

#include "mesh/divided/divided_form.hpp"

namespace morphogen {

/// Orders the corners of all cells so that their normals point outwards. For each connected piece
/// that is away from its centre, and so out of it if it is closed. A piece that bends to neither
/// side faces +z, or failing that +y, or +x.
///
/// Throws InputError, starting with `origin`, unless the form is a curve in the x-y plane that
/// does not branch, or a surface that has two sides and does not branch. Collective.
void turn_outwards(DividedForm& form, const std::string& origin);

}  // namespace morphogen
