#include "lattice/tile_map.hpp"

namespace morphogen {

void TileMap::add(LatticePoint corner) {
    const int added = size();
    by_corner_.emplace(corner, added);
    tiles_.push_back({corner});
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

}  // namespace morphogen
