#include "io/row_router.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "core/error.hpp"

namespace morphogen {

RowRouter::RowRouter(const Rows& rows, std::size_t row_bytes, const Communicator& ranks)
    : ranks_(ranks),
      row_bytes_(row_bytes),
      share_(ranks.share_of(rows.total_rows)),
      in_mine_(ranks.size()) {
    Positions asked(ranks.size());
    ranks.together([&] {
        std::int64_t position = 0;
        for (const std::int64_t id : rows.ids) {
            if (id < 0 || id >= rows.total_rows) {
                throw RunError(fmt::format("global id {} is not below {}", id, rows.total_rows));
            }
            const int holder = owner_in_even_shares(rows.total_rows, ranks.size(), id);
            in_mine_[holder].push_back(position++);
            asked[holder].push_back(id);
        }
    });
    in_share_ = ranks.exchange(asked);
    for (auto& positions : in_share_) {
        for (std::int64_t& position : positions) {
            position -= share_.begin;
        }
    }
}

void RowRouter::move_rows(std::span<const std::byte> source, const Positions& taken_from,
                          std::span<std::byte> target, const Positions& put_at) const {
    // Rows that stay on this rank skip the parcels, which would hold them twice more.
    const int self = ranks_.rank();
    for (std::size_t row = 0; row < put_at[self].size(); ++row) {
        std::memcpy(&target[put_at[self][row] * row_bytes_],
                    &source[taken_from[self][row] * row_bytes_], row_bytes_);
    }
    std::vector<std::vector<std::byte>> parcels(ranks_.size());
    for (int peer = 0; peer < ranks_.size(); ++peer) {
        parcels[peer].resize(peer == self ? 0 : taken_from[peer].size() * row_bytes_);
        for (std::size_t row = 0; row * row_bytes_ < parcels[peer].size(); ++row) {
            std::memcpy(&parcels[peer][row * row_bytes_],
                        &source[taken_from[peer][row] * row_bytes_], row_bytes_);
        }
    }
    parcels = ranks_.exchange(parcels);
    for (int peer = 0; peer < ranks_.size(); ++peer) {
        for (std::size_t row = 0; row * row_bytes_ < parcels[peer].size(); ++row) {
            std::memcpy(&target[put_at[peer][row] * row_bytes_], &parcels[peer][row * row_bytes_],
                        row_bytes_);
        }
    }
}

std::vector<std::byte> RowRouter::to_share(std::span<const std::byte> mine) const {
    std::vector<int> holders(share_.size());
    for (const auto& positions : in_share_) {
        for (const std::int64_t position : positions) {
            ++holders[position];
        }
    }
    if (!ranks_.all(std::count(holders.begin(), holders.end(), 1) == share_.size())) {
        throw RunError("a global id is on no rank, or on more than one");
    }
    std::vector<std::byte> share(share_.size() * row_bytes_);
    move_rows(mine, in_mine_, share, in_share_);
    return share;
}

void RowRouter::from_share(std::span<const std::byte> share, std::span<std::byte> mine) const {
    move_rows(share, in_share_, mine, in_mine_);
}

}  // namespace morphogen
