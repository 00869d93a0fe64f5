#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

namespace morphogen {

/// A site of the unbounded square lattice.
struct LatticePoint {
    std::int32_t x = 0;
    std::int32_t y = 0;

    auto operator<=>(const LatticePoint&) const = default;  // NOLINT(modernize-use-nullptr)
    std::int64_t squared_length() const { return std::int64_t{x} * x + std::int64_t{y} * y; }
    /// A number that no other site has, to key its random numbers.
    std::uint64_t id() const {
        return std::uint64_t{static_cast<std::uint32_t>(y)} << 32U | static_cast<std::uint32_t>(x);
    }
};

/// Directions are numbered east, north, west, south.
constexpr int direction_count = 4;
constexpr std::array<LatticePoint, direction_count> unit_steps{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};

constexpr int opposite(int direction) {
    return (direction + 2) % direction_count;
}
constexpr LatticePoint next_point(LatticePoint point, int direction) {
    return {point.x + unit_steps[direction].x, point.y + unit_steps[direction].y};
}

/// Where a site is stored. It means the same on all ranks, but not in another run.
struct Place {
    std::int32_t tile = 0;
    std::int32_t index = 0;  ///< row by row

    auto operator<=>(const Place&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Which square tiles of the lattice exist, and which rank owns each. All ranks hold the same map.
class TileMap {
public:
    static constexpr int side = 32;
    static constexpr int sites_per_tile = side * side;
    static constexpr int missing = -1;

    static LatticePoint corner_of(LatticePoint point) { return {point.x & -side, point.y & -side}; }

    int size() const { return static_cast<int>(tiles_.size()); }
    int owner(int tile) const { return tiles_[tile].owner; }
    void set_owner(int tile, int owner) { tiles_[tile].owner = owner; }
    /// Does nothing if the tile exists.
    void add(LatticePoint corner, int owner);

    /// The tile of the result may be `missing`.
    Place place_of(LatticePoint point) const;
    Place next_place(Place place, int direction) const {
        const auto [dx, dy] = unit_steps[direction];
        const auto x = static_cast<unsigned>(place.index) % side + dx;
        const auto y = static_cast<unsigned>(place.index) / side + dy;
        const bool leaves = (x | y) >= side;
        return {leaves ? tiles_[place.tile].around[dy + 1][dx + 1] : place.tile,
                static_cast<std::int32_t>(y % side * side + x % side)};
    }
    LatticePoint point_of(Place place) const {
        const LatticePoint corner = tiles_[place.tile].corner;
        return {corner.x + place.index % side, corner.y + place.index / side};
    }

    /// The owner of a tile, then those of the eight round it, each once.
    std::vector<int> owners_around(int tile) const;

    /// Numbers things that are counted tile by tile, in an order that depends only on where the
    /// tiles lie. Returns each tile's first number, and last of all the total.
    std::vector<std::int64_t> first_numbers(std::span<const std::int64_t> counts) const;

    /// An owner for each tile that cuts the plane into sectors round the origin, of equal weight as
    /// nearly as whole tiles allow. Sectors share a growing rim as well as the bulk behind it.
    std::vector<int> sectors(std::span<const std::int64_t> weights, int ranks) const;

private:
    struct Tile {
        LatticePoint corner;
        int owner = 0;
        std::array<std::array<int, 3>, 3> around{};  ///< by y, then x; itself in the middle
    };

    std::vector<Tile> tiles_;
    std::map<LatticePoint, int> by_corner_;
};

}  // namespace morphogen
