#include "io/row_router.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <limits>

#include "core/error.hpp"

namespace morphogen {

RowRouter::RowRouter(const Rows& rows, std::size_t row_bytes, const Communicator& ranks)
    : ranks_(ranks),
      row_bytes_(row_bytes),
      share_(ranks.share_of(rows.total_rows)),
      in_mine_(ranks.size()) {
    constexpr std::size_t bytes_per_slab = std::size_t{1} << 21;
    constexpr std::size_t most_slabs = 8;
    Positions asked(ranks.size());
    ranks.together([&] {
        if (std::max(std::ssize(rows.ids), share_.size()) >
            std::numeric_limits<std::int32_t>::max()) {
            throw RunError("one rank cannot store more than 2^31 rows of an array");
        }
        std::int32_t position = 0;
        for (const std::int64_t id : rows.ids) {
            if (id < 0 || id >= rows.total_rows) {
                throw RunError(fmt::format("global id {} is not below {}", id, rows.total_rows));
            }
            const int holder = owner_in_even_shares(rows.total_rows, ranks.size(), id);
            in_mine_[holder].push_back(position++);
            asked[holder].push_back(static_cast<std::int32_t>(
                id - even_share(rows.total_rows, ranks.size(), holder).begin));
        }
    });
    in_share_ = ranks.exchange(asked);
    const std::size_t even_bytes = rows.total_rows / ranks.size() * row_bytes;
    slabs_ = std::min(1 + even_bytes / bytes_per_slab, most_slabs);
}

bool RowRouter::are_in_place(const Rows& rows, const Communicator& ranks) {
    const IndexRange share = ranks.share_of(rows.total_rows);
    std::int64_t next = share.begin;
    return ranks.all(std::ssize(rows.ids) == share.size() &&
                     std::ranges::all_of(rows.ids, [&](std::int64_t id) { return id == next++; }));
}

void RowRouter::move_rows(std::span<const std::byte> source, const Positions& taken_from,
                          std::span<std::byte> target, const Positions& put_at) const {
    // Rows that stay on this rank skip the parcels, which would hold them twice more.
    const int self = ranks_.rank();
    for (std::size_t row = 0; row < put_at[self].size(); ++row) {
        std::memcpy(&target[put_at[self][row] * row_bytes_],
                    &source[taken_from[self][row] * row_bytes_], row_bytes_);
    }
    for (std::size_t slab = 0; slab < slabs_ && ranks_.size() > 1; ++slab) {
        const auto in_slab = [&](const Positions& positions, int peer) {
            const std::size_t count = peer == self ? 0 : positions[peer].size();
            const std::size_t first = count * slab / slabs_;
            return std::span(positions[peer]).subspan(first, count * (slab + 1) / slabs_ - first);
        };
        std::vector<std::vector<std::byte>> parcels(ranks_.size());
        for (int peer = 0; peer < ranks_.size(); ++peer) {
            const auto rows = in_slab(taken_from, peer);
            parcels[peer].resize(rows.size() * row_bytes_);
            for (std::size_t row = 0; row < rows.size(); ++row) {
                std::memcpy(&parcels[peer][row * row_bytes_], &source[rows[row] * row_bytes_],
                            row_bytes_);
            }
        }
        parcels = ranks_.exchange(parcels);
        for (int peer = 0; peer < ranks_.size(); ++peer) {
            const auto rows = in_slab(put_at, peer);
            for (std::size_t row = 0; row < rows.size(); ++row) {
                std::memcpy(&target[rows[row] * row_bytes_], &parcels[peer][row * row_bytes_],
                            row_bytes_);
            }
        }
    }
}

std::vector<std::byte> RowRouter::to_share(std::span<const std::byte> mine) const {
    std::vector<int> holders(share_.size());
    for (const auto& positions : in_share_) {
        for (const std::int32_t position : positions) {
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
