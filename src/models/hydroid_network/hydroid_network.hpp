#pragma once

#include "core/model.hpp"

namespace morphogen::hydroid_network {

ModelFactory configure(const Section& input);

}  // namespace morphogen::hydroid_network
