#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/communicator.hpp"
#include "models/mycelium/kd_order.hpp"

namespace morphogen::mycelium {

/// A list that all ranks hold, of which each works on an even share, in whole leaves.
struct Shares {
    std::int64_t count = 0;
    int leaf_size = 1;
    const Communicator& ranks;

    IndexRange of(int rank) const {
        const IndexRange leaves = even_share(leaves_for(count, leaf_size), ranks.size(), rank);
        return {std::min(leaves.begin * leaf_size, count), std::min(leaves.end * leaf_size, count)};
    }
    IndexRange mine() const { return of(ranks.rank()); }

    /// Fills in the other ranks' shares. It works in place, since fresh memory for each step would
    /// cost more than the messages.
    template <class Item>
    void complete(std::span<Item> items) const {
        std::vector<IndexRange> shares(ranks.size());
        for (int rank = 0; rank < ranks.size(); ++rank) {
            shares[rank] = of(rank);
        }
        ranks.gather_in_place(items, shares);
    }
};

}  // namespace morphogen::mycelium
