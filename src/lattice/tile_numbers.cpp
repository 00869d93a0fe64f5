#include "lattice/tile_numbers.hpp"

#include <algorithm>
#include <numeric>

#include "core/messages/deliver.hpp"

namespace morphogen {

TileNumbers::TileNumbers(std::vector<TileCount> counts, const Communicator& ranks)
    : ranks_(ranks.size()) {
    std::erase_if(counts, [](const TileCount& tile) { return tile.count == 0; });
    std::array<int, 2> west_and_east{};
    for (const TileCount& tile : counts) {
        west_and_east = {std::max(west_and_east[0], -tile.corner.x),
                         std::max(west_and_east[1], tile.corner.x)};
    }
    ranks.max_each<int>(west_and_east);
    const auto column_of = [&](int x) { return (x + west_and_east[0]) / TileMap::side; };

    column_starts_.resize(column_of(west_and_east[1]) + 2);
    for (const TileCount& tile : counts) {
        column_starts_[column_of(tile.corner.x) + 1] += tile.count;
    }
    ranks.sum_each<std::int64_t>(column_starts_);
    std::partial_sum(column_starts_.begin(), column_starts_.end(), column_starts_.begin());

    counts = deliver(
        std::move(counts), [&](const TileCount& tile) { return column_of(tile.corner.x) % ranks_; },
        ranks);
    std::ranges::sort(counts, {}, &TileCount::corner);
    kept_.reserve(counts.size());
    for (const auto& [corner, count] : counts) {
        const bool starts_column = kept_.empty() || kept_.back().corner.x != corner.x;
        kept_.push_back({corner, count,
                         starts_column ? column_starts_[column_of(corner.x)]
                                       : kept_.back().first + kept_.back().count});
    }
}

int TileNumbers::keeper_of(std::int64_t number) const {
    const auto column =
        std::ranges::upper_bound(column_starts_, number) - column_starts_.begin() - 1;
    return static_cast<int>(column % ranks_);
}

}  // namespace morphogen
