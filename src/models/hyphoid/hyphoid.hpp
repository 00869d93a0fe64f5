#pragma once

#include "core/model.hpp"

namespace morphogen::hyphoid {

ModelFactory configure(const Section& input);

}  // namespace morphogen::hyphoid
