#pragma once

#include "core/model.hpp"

namespace morphogen::young {

ModelFactory configure(const Section& input);

}  // namespace morphogen::young
