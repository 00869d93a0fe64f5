#pragma once

#include "core/model.hpp"

namespace morphogen::hydroid {

ModelFactory configure(const Section& input);

}  // namespace morphogen::hydroid
