#pragma once

#include "core/model.hpp"

namespace morphogen::micrasterias {

ModelFactory configure(const Section& input);

}  // namespace morphogen::micrasterias
