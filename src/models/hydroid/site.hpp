#pragma once

#include <cstdint>

#include "lattice/tile_map.hpp"

namespace morphogen::hydroid {

/// Black zooids are nutritive hydranths, red ones are sexual. Frames hold these numbers.
enum class Zooid : std::uint8_t { none = 0, black = 1, red = 2 };

/// A set of directions: 1 for east, 2 for north, 4 for west and 8 for south.
using Directions = std::uint8_t;
constexpr Directions all_directions = 0b1111;

constexpr Directions only(int direction) {
    return static_cast<Directions>(1U << direction);
}
constexpr bool includes(Directions set, int direction) {
    return (set & only(direction)) != 0;
}
constexpr int count_of(Directions set) {
    // A table of sixteen counts, one in each hexadecimal digit.
    return static_cast<int>((0x4332322132212110U >> (4U * set)) & 0xfU);
}

struct Site {
    std::int32_t born = -1;  ///< the generation in which a stolon reached it
    Directions links = 0;
    Directions tips = 0;
    Directions branches = 0;  ///< the tips that started here
    Directions ended = 0;     ///< the tips that ended here
    Directions heading = 0;   ///< of the tip that made it
    Directions walls = 0;     ///< where the slide ends
    Zooid zooid = Zooid::none;
    bool crowded = false;  ///< a red point, if those go by density

    bool operator==(const Site&) const = default;
    bool occupied() const { return born >= 0; }
    /// Where a branch could start.
    Directions free_slots() const {
        return occupied() ? all_directions & ~(links | tips | walls) : 0;
    }
};

}  // namespace morphogen::hydroid
