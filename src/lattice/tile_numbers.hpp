#pragma once

#include <cstdint>
#include <vector>

#include "lattice/sectors.hpp"

namespace morphogen {

/// Numbers things that are counted tile by tile, in an order that depends only on where the tiles
/// lie. No rank learns of all tiles: each column of them is kept by one rank, and only the columns'
/// totals go to all.
class TileNumbers {
public:
    struct Entry {
        LatticePoint corner;
        std::int64_t count = 0;
        std::int64_t first = 0;
    };

    /// Each rank counts its own tiles. Collective.
    TileNumbers(std::vector<TileCount> counts, const Communicator& ranks);

    std::int64_t total() const { return column_starts_.back(); }
    /// The rank that keeps the tile with this number in it.
    int keeper_of(std::int64_t number) const;
    /// Those that this rank keeps, in order. Tiles that count nothing are left out.
    const std::vector<Entry>& kept() const { return kept_; }

private:
    int ranks_;
    std::vector<std::int64_t> column_starts_;  ///< from the west; last of all, the total
    std::vector<Entry> kept_;
};

}  // namespace morphogen
