#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "core/communicator.hpp"

namespace morphogen {

/// What a model on `ranks` can count on, in bytes: this machine's memory, or less under the limit
/// of a job (a control group) or of a process (ulimit).
double usable_memory(const Communicator& ranks);

/// Says that these ranks run models side by side, which then share their machines. Collective.
void expect_a_member_on_each_of(const Communicator& ranks);

/// Whether even shares of `total_bytes` would fit the ranks' machines. Collective.
bool fits_in_memory(double total_bytes, const Communicator& ranks);

struct MemoryNeed {
    bool is_certain = true;           ///< and not just a limit that the model may never reach
    const char* fault = "too large";  ///< of the key's value
};

/// Refuses, on all ranks, a model of `total_bytes` whose even shares would not fit their machines.
/// Call it before allocating. `origin` names the key that sets the size.
void require_memory(double total_bytes, const Communicator& ranks, const std::string& origin,
                    MemoryNeed need = {});
/// The same for what one rank holds alone.
void require_memory_of_one_rank(double bytes, const std::string& origin);

/// A hint for large memory that has not been touched yet: sweeps then miss fewer page tables.
void ask_for_huge_pages(void* start, std::size_t bytes);

/// Filling fresh memory then takes far fewer page faults.
template <class T>
void reserve_in_huge_pages(std::vector<T>& items, std::size_t count) {
    items.reserve(count);
    ask_for_huge_pages(items.data(), count * sizeof(T));
}

template <class T>
std::vector<T> zeros_in_huge_pages(std::size_t count) {
    std::vector<T> zeros;
    reserve_in_huge_pages(zeros, count);
    zeros.resize(count);
    return zeros;
}

}  // namespace morphogen
