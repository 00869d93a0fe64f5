#include "lattice/tile_map.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace morphogen {
namespace {

/// Rises with the angle of a tile's centre. Unlike atan2, it rounds alike on every machine.
double bearing_of(LatticePoint corner) {
    const double x = corner.x + 0.5 * TileMap::side;
    const double y = corner.y + 0.5 * TileMap::side;
    const double eastward = x / (std::abs(x) + std::abs(y));
    return y > 0 ? 1 - eastward : 3 + eastward;
}

}  // namespace

void TileMap::add(LatticePoint corner, int owner) {
    const int added = size();
    if (!by_corner_.emplace(corner, added).second) {
        return;
    }
    tiles_.push_back({corner, owner});
    for (int dy = -1; dy <= 1; ++dy) {
        for (int dx = -1; dx <= 1; ++dx) {
            const int other = place_of({corner.x + dx * side, corner.y + dy * side}).tile;
            tiles_[added].around[1 + dy][1 + dx] = other;
            if (other != missing) {
                tiles_[other].around[1 - dy][1 - dx] = added;
            }
        }
    }
}

Place TileMap::place_of(LatticePoint point) const {
    const LatticePoint corner = corner_of(point);
    const auto found = by_corner_.find(corner);
    return {found != by_corner_.end() ? found->second : missing,
            (point.y - corner.y) * side + point.x - corner.x};
}

std::vector<int> TileMap::owners_around(int tile) const {
    std::vector<int> owners{owner(tile)};
    for (const auto& row : tiles_[tile].around) {
        for (const int other : row) {
            if (other != missing && std::ranges::count(owners, owner(other)) == 0) {
                owners.push_back(owner(other));
            }
        }
    }
    return owners;
}

std::vector<std::int64_t> TileMap::first_numbers(std::span<const std::int64_t> counts) const {
    std::vector<std::int64_t> first(tiles_.size() + 1);
    for (const auto& [corner, tile] : by_corner_) {
        first[tile] = first.back();
        first.back() += counts[tile];
    }
    return first;
}

std::vector<int> TileMap::sectors(std::span<const std::int64_t> weights, int ranks) const {
    std::vector<std::pair<double, int>> by_bearing;
    by_bearing.reserve(tiles_.size());
    for (int tile = 0; tile < size(); ++tile) {
        by_bearing.emplace_back(bearing_of(tiles_[tile].corner), tile);
    }
    std::ranges::sort(by_bearing);
    const std::int64_t total = std::accumulate(weights.begin(), weights.end(), std::int64_t{0});
    std::vector<int> owners(tiles_.size());
    std::int64_t before = 0;
    for (const auto& [bearing, tile] : by_bearing) {
        owners[tile] = static_cast<int>((2 * before + weights[tile]) * ranks / (2 * total + 1));
        before += weights[tile];
    }
    return owners;
}

}  // namespace morphogen
