#pragma once

#include <span>

#include "core/model.hpp"

namespace morphogen {

std::span<const ModelType> all_models();

}  // namespace morphogen
