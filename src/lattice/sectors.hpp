#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/communicator.hpp"
#include "lattice/tile_map.hpp"

namespace morphogen {

/// A tile, and how many of something it holds.
struct TileCount {
    LatticePoint corner;
    std::int64_t count = 0;
};

/// The plane, cut round the origin into a sector for each rank. Sectors share a growing rim as well
/// as the bulk behind it. Any rank can tell who owns a tile, whether or not it exists yet.
class Sectors {
public:
    /// Of equal angles.
    explicit Sectors(int ranks);

    int owner_of(LatticePoint corner) const;
    /// The owner of a tile, then those of the eight round it, each once.
    std::vector<int> holders_of(LatticePoint corner) const;

    /// Sectors of equal weight, as nearly as whole tiles allow, if they clearly lighten the busiest
    /// rank. Each rank gives the weights of its own tiles. Collective.
    static std::optional<Sectors> better_for(const std::vector<TileCount>& weights,
                                             const Communicator& ranks);

private:
    std::vector<double> cuts_;  ///< the bearings at which each sector after the first begins
};

}  // namespace morphogen
