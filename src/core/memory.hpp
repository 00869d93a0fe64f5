#pragma once

#include <string>

#include "core/communicator.hpp"

namespace morphogen {

/// This machine's memory in bytes, or the job's allowance if that is less.
double machine_memory();

/// Refuses, on all ranks, a model of `total_bytes` whose even shares would not fit their machines.
/// Call it before allocating. `origin` names the key that sets the size.
void require_memory(double total_bytes, const Communicator& ranks, const std::string& origin);

}  // namespace morphogen
