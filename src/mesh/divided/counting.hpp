#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/messages/deliver.hpp"

namespace morphogen {

/// For each of the ascending `questions`, how many different `keys` of all ranks come before it.
/// `counter_of` names the rank that counts a key, and must not fall as keys rise. Collective.
template <class Key, class CounterOf>
std::vector<std::int64_t> count_before(const std::vector<Key>& questions, std::vector<Key> keys,
                                       const CounterOf& counter_of, const Communicator& ranks) {
    keys = deliver(std::move(keys), counter_of, ranks);
    std::sort(keys.begin(), keys.end());
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    const std::int64_t earlier = ranks.sum_before(std::ssize(keys));

    std::vector<std::vector<Key>> asked(ranks.size());
    for (const Key& question : questions) {
        asked[counter_of(question)].push_back(question);
    }
    asked = ranks.exchange(asked);
    std::vector<std::vector<std::int64_t>> answers(ranks.size());
    for (int rank = 0; rank < ranks.size(); ++rank) {
        for (const Key& question : asked[rank]) {
            const auto later = std::lower_bound(keys.begin(), keys.end(), question);
            answers[rank].push_back(earlier + (later - keys.begin()));
        }
    }
    return deliver(std::move(answers), ranks);
}

}  // namespace morphogen
