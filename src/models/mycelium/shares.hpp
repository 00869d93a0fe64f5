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
        if (ranks.size() == 1) {
            return;
        }
        std::vector<int> sizes;
        std::vector<int> starts;
        for (int rank = 0; rank < ranks.size(); ++rank) {
            sizes.push_back(static_cast<int>(of(rank).size()));
            starts.push_back(static_cast<int>(of(rank).begin));
        }
        MPI_Datatype item = MPI_DATATYPE_NULL;
        MPI_Type_contiguous(sizeof(Item), MPI_BYTE, &item);
        MPI_Type_commit(&item);
        MPI_Allgatherv(MPI_IN_PLACE, 0, item, items.data(), sizes.data(), starts.data(), item,
                       ranks.native());
        MPI_Type_free(&item);
    }
};

}  // namespace morphogen::mycelium
