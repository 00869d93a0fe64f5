#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <variant>
#include <vector>

#include "core/communicator.hpp"

namespace morphogen {

/// This rank holds a rectangle of a global table, row by row. It may be empty.
struct Block {
    std::int64_t total_rows = 0;
    std::int64_t total_columns = 0;
    IndexRange rows;
    IndexRange columns;
    /// Elements from the start of one row to the next in memory, if rows are padded (by a halo).
    std::int64_t row_stride = 0;

    std::int64_t stride() const { return row_stride > 0 ? row_stride : columns.size(); }
};

/// This rank holds the rows `ids` of a global table, in that order. When writing, each id from 0 to
/// `total_rows - 1` must be on exactly one rank. Further rows in memory (ghosts) are ignored.
struct Rows {
    std::int64_t total_rows = 0;
    std::span<const std::int64_t> ids;
    std::int64_t columns = 1;
};

/// The ids of rows that follow one another.
inline std::vector<std::int64_t> ids_in(IndexRange rows) {
    std::vector<std::int64_t> ids(rows.size());
    std::iota(ids.begin(), ids.end(), rows.begin);
    return ids;
}

/// Every rank holds all of a (small) list.
struct Replicated {};

/// Where a rank's numbers belong in a global array, whose order is the same on any rank count.
using Placement = std::variant<Block, Rows, Replicated>;

}  // namespace morphogen
