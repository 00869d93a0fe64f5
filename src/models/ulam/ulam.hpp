#pragma once

#include "core/model.hpp"

namespace morphogen::ulam {

ModelFactory configure(const Section& input);

}  // namespace morphogen::ulam
