#pragma once

#include "core/model.hpp"

namespace morphogen::vesicles {

ModelFactory configure(const Section& input);

}  // namespace morphogen::vesicles
