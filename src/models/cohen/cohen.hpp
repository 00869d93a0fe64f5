#pragma once

#include "core/model.hpp"

namespace morphogen::cohen {

ModelFactory configure(const Section& input);

}  // namespace morphogen::cohen
