#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <map>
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

/// Where a site is stored. It means something on one rank only, until tiles move.
struct Place {
    std::int32_t tile = 0;
    std::int32_t index = 0;  ///< row by row

    auto operator<=>(const Place&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// The square tiles of the lattice that one rank holds, and how they adjoin.
class TileMap {
public:
    static constexpr int side = 32;
    static constexpr int sites_per_tile = side * side;
    static constexpr int missing = -1;

    static LatticePoint corner_of(LatticePoint point) { return {point.x & -side, point.y & -side}; }

    int size() const { return static_cast<int>(tiles_.size()); }
    LatticePoint corner(int tile) const { return tiles_[tile].corner; }
    /// Each tile's number, from west to east and within that from south to north.
    const std::map<LatticePoint, int>& by_corner() const { return by_corner_; }
    /// The tile must be new. It gets the next number.
    void add(LatticePoint corner);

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

private:
    struct Tile {
        LatticePoint corner;
        std::array<std::array<int, 3>, 3> around{};  ///< by y, then x; itself in the middle
    };

    std::vector<Tile> tiles_;
    std::map<LatticePoint, int> by_corner_;
};

}  // namespace morphogen
