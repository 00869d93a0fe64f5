#pragma once

#include "core/model.hpp"

namespace morphogen::mycelium {

ModelFactory configure(const Section& input);

}  // namespace morphogen::mycelium
