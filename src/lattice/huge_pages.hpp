#pragma once

#include <cstddef>

namespace morphogen {

/// A hint for large memory that has not been touched yet: sweeps then miss fewer page tables.
void ask_for_huge_pages(void* start, std::size_t bytes);

}  // namespace morphogen
