#pragma once

#include <algorithm>
#include <cstdint>

#include "core/communicator.hpp"

namespace morphogen {

/// A whole lattice. Its sites are numbered from (0, 0).
struct LatticeShape {
    std::int64_t width = 0;
    std::int64_t height = 0;
    bool periodic = false;
};

/// A rectangle of sites, in the coordinates of the whole lattice.
struct Rectangle {
    IndexRange x;
    IndexRange y;

    bool empty() const { return x.size() <= 0 || y.size() <= 0; }
    bool contains(std::int64_t at_x, std::int64_t at_y) const {
        return x.begin <= at_x && at_x < x.end && y.begin <= at_y && at_y < y.end;
    }
    /// The sites that both have.
    Rectangle overlap(const Rectangle& other) const {
        return {{std::max(x.begin, other.x.begin), std::min(x.end, other.x.end)},
                {std::max(y.begin, other.y.begin), std::min(y.end, other.y.end)}};
    }
};

/// Cuts a lattice into a grid of rectangles that are as square as they can be, one for each rank.
/// Ranks that do not fit the grid get an empty one.
class Decomposition {
public:
    Decomposition(const LatticeShape& shape, const Communicator& ranks);

    const LatticeShape& shape() const { return shape_; }
    const Rectangle& owned() const { return owned_; }

    int columns() const { return columns_; }
    int rows() const { return rows_; }
    /// This rank's place in the grid, if it owns anything.
    int column() const { return rank_ % columns_; }
    int row() const { return rank_ / columns_; }
    /// The grid wraps round: column -1 is the last.
    int rank_at(int column, int row) const {
        return row * columns_ + (column + columns_) % columns_;
    }

private:
    LatticeShape shape_;
    int rank_;
    int columns_ = 1;
    int rows_ = 1;
    Rectangle owned_;
};

}  // namespace morphogen
