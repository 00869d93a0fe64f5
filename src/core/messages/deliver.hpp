#pragma once

#include <utility>
#include <vector>

#include "core/communicator.hpp"

namespace morphogen {

/// Sends `outgoing[r]` to rank r, and returns all that came here, in rank order. Collective.
template <class Item>
std::vector<Item> deliver(std::vector<std::vector<Item>> outgoing, const Communicator& ranks) {
    if (ranks.size() == 1) {
        return std::move(outgoing[0]);
    }
    std::vector<Item> own = std::exchange(outgoing[ranks.rank()], {});
    std::vector<std::vector<Item>> incoming = ranks.exchange(std::exchange(outgoing, {}));
    incoming[ranks.rank()] = std::move(own);
    std::size_t count = 0;
    for (const std::vector<Item>& parcel : incoming) {
        count += parcel.size();
    }
    std::vector<Item> items;
    items.reserve(count);
    for (std::vector<Item>& parcel : incoming) {
        items.insert(items.end(), parcel.begin(), parcel.end());
        parcel = std::vector<Item>();
    }
    return items;
}

/// The same, with each item going to `rank_of(item)`.
template <class Item, class RankOf>
std::vector<Item> deliver(std::vector<Item> items, const RankOf& rank_of,
                          const Communicator& ranks) {
    if (ranks.size() == 1) {
        return items;
    }
    std::vector<std::vector<Item>> outgoing(ranks.size());
    for (const Item& item : std::exchange(items, {})) {
        outgoing[rank_of(item)].push_back(item);
    }
    return deliver(std::move(outgoing), ranks);
}

}  // namespace morphogen
