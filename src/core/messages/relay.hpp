#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "core/communicator.hpp"

// Messages among all ranks, of which each rank sends a number that grows only with the logarithm of
// their count. MPI's own collectives may send one to every rank. All calls are collective.

namespace morphogen {

/// Gives room for so many bytes from a rank.
using Inbox = std::function<std::span<std::byte>(int source, std::size_t bytes)>;

/// Delivers `parcels[r]` to rank r. The inbox is asked only about parcels that are not empty.
void relay_parcels(const std::vector<std::span<const std::byte>>& parcels, const Inbox& inbox,
                   const Communicator& ranks);

/// Rank r has filled the bytes `shares[r]` of `whole`, which follow one another, and gets the rest.
void relay_shares(std::span<std::byte> whole, const std::vector<IndexRange>& shares,
                  const Communicator& ranks);

}  // namespace morphogen
