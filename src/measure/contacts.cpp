// Highway compiles this file once for each instruction set, because counting a word's bits takes
// one instruction only in the newer ones.

#include "measure/contacts.hpp"

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "core/simd_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "measure/contacts.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace morphogen::HWY_NAMESPACE {

/// This piece's black cells, and those of them whose right-hand neighbour is black too. `beyond`
/// holds the cell that follows each row.
std::array<std::int64_t, 2> count_black(const BitLattice& cells,
                                        std::span<const std::uint8_t> beyond) {
    const auto [x, y] = cells.owned();
    const auto [first, end] = columns_of(x);
    const std::int64_t last_bit = (x.end - 1) % word_bits;
    std::int64_t black = 0;
    std::int64_t pairs = 0;
    for (std::int64_t row = y.begin; row < y.end; ++row) {
        Word here = cells.word(first, row) & mask_of(x, first);
        for (std::int64_t column = first + 1; column < end; ++column) {
            const Word next = cells.word(column, row);
            black += std::popcount(here);
            pairs += std::popcount(here & (here >> 1U | next << (word_bits - 1)));
            here = next;
        }
        here &= low_bits(last_bit + 1);
        black += std::popcount(here);
        pairs += std::popcount(here & (here >> 1U | Word{beyond[row - y.begin]} << last_bit));
    }
    return {black, pairs};
}

}  // namespace morphogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace morphogen {
namespace {

HWY_EXPORT(count_black);

constexpr int seam_tag = 32011;

/// The column to the right of this piece. The halo will not do: it is blank at an open edge.
std::vector<std::uint8_t> next_column(const BitLattice& cells, const Communicator& ranks) {
    const auto [x, y] = cells.owned();
    std::vector<std::uint8_t> column(y.size());
    for (std::int64_t row = 0; row < y.size(); ++row) {
        column[row] = cells(x.begin, y.begin + row) ? 1 : 0;
    }
    const Decomposition& pieces = cells.pieces();
    if (pieces.columns() > 1 && !column.empty()) {
        MPI_Sendrecv_replace(column.data(), static_cast<int>(column.size()), MPI_BYTE,
                             pieces.rank_at(pieces.column() - 1, pieces.row()), seam_tag,
                             pieces.rank_at(pieces.column() + 1, pieces.row()), seam_tag,
                             ranks.native(), MPI_STATUS_IGNORE);
    }
    return column;
}

}  // namespace

Contacts count_contacts(const BitLattice& cells, const Communicator& ranks) {
    std::array sums = HWY_DYNAMIC_DISPATCH(count_black)(cells, next_column(cells, ranks));
    ranks.sum_each<std::int64_t>(sums);
    const auto [black_cells, black_pairs] = sums;
    // Rows are rings, so every black cell is in two contacts.
    const std::int64_t mixed = 2 * (black_cells - black_pairs);
    const LatticeShape& shape = cells.pieces().shape();
    return {shape.width * shape.height - mixed - black_pairs, mixed, black_pairs};
}

}  // namespace morphogen
#endif
