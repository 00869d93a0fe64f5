#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/communicator.hpp"

namespace morphogen {

/// A list whose ids are dealt to the ranks in blocks, like cards, so that it can grow without any
/// item moving. An item's `place` is its position among those of its rank.
class Deal {
public:
    static constexpr std::int64_t block = 1024;

    explicit Deal(Communicator ranks) : ranks_(std::move(ranks)) {}

    const Communicator& ranks() const { return ranks_; }
    int home_of(std::int64_t id) const { return static_cast<int>(block_of(id) % count()); }
    bool is_here(std::int64_t id) const { return home_of(id) == ranks_.rank(); }
    std::int64_t place_of(std::int64_t id) const {
        return block_of(id) / count() * block + id % block;
    }
    std::int64_t id_at(std::int64_t place) const {
        return (place / block * ranks_.size() + ranks_.rank()) * block + place % block;
    }

    /// Of a list of `total` items.
    std::int64_t count_here(std::int64_t total) const {
        const std::int64_t round = block * ranks_.size();
        return total / round * block +
               std::clamp<std::int64_t>(total % round - block * ranks_.rank(), 0, block);
    }
    std::vector<std::int64_t> ids_here(std::int64_t total) const {
        std::vector<std::int64_t> ids(count_here(total));
        for (std::int64_t place = 0; place < std::ssize(ids); ++place) {
            ids[place] = id_at(place);
        }
        return ids;
    }

    /// The items with these ids, wherever they are. Collective.
    template <class Item>
    std::vector<Item> look_up(std::span<const Item> here, std::span<const std::int32_t> ids) const {
        std::vector<Item> found(ids.size());
        std::vector<std::vector<std::int32_t>> questions(ranks_.size());
        for (const std::int32_t id : ids) {
            if (!is_here(id)) {
                questions[home_of(id)].push_back(id);
            }
        }
        questions = ranks_.exchange(questions);
        std::vector<std::vector<Item>> answers(ranks_.size());
        for (int asker = 0; asker < ranks_.size(); ++asker) {
            for (const std::int32_t id : questions[asker]) {
                answers[asker].push_back(here[place_of(id)]);
            }
        }
        answers = ranks_.exchange(answers);
        std::vector<std::size_t> next(ranks_.size());
        std::ranges::transform(ids, found.begin(), [&](std::int32_t id) {
            const int home = home_of(id);
            return home == ranks_.rank() ? here[place_of(id)] : answers[home][next[home]++];
        });
        return found;
    }

private:
    // Narrow numbers divide several times as fast.
    static std::uint32_t block_of(std::int64_t id) {
        return static_cast<std::uint32_t>(id / block);
    }
    std::uint32_t count() const { return ranks_.size(); }

    Communicator ranks_;
};

}  // namespace morphogen
