#pragma once

#include <cstddef>
#include <vector>

namespace morphogen {

/// A hint for large memory that has not been touched yet: sweeps then miss fewer page tables.
void ask_for_huge_pages(void* start, std::size_t bytes);

template <class T>
std::vector<T> zeros_in_huge_pages(std::size_t count) {
    std::vector<T> zeros;
    zeros.reserve(count);
    ask_for_huge_pages(zeros.data(), count * sizeof(T));
    zeros.resize(count);
    return zeros;
}

}  // namespace morphogen
