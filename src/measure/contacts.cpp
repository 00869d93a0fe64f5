#include "measure/contacts.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

namespace morphogen {
namespace {

constexpr int seam_tag = 32011;

struct BlackCounts {
    std::int64_t cells = 0;
    std::int64_t pairs = 0;
};

std::uint64_t eight_cells(const std::uint8_t* first) {
    std::uint64_t word = 0;
    std::memcpy(&word, first, sizeof word);
    return word;
}

/// The sum must be below 256.
std::int64_t sum_of_bytes(std::uint64_t word) {
    return static_cast<std::int64_t>((word * 0x0101010101010101U) >> 56U);
}

void count_row(const std::uint8_t* row, std::int64_t width, std::uint8_t next_cell,
               BlackCounts& black) {
    constexpr std::int64_t most_words = 30;
    std::int64_t x = 0;
    while (x + 8 < width) {
        const std::int64_t words = std::min(most_words, (width - 1 - x) / 8);
        std::uint64_t cells = 0;
        std::uint64_t pairs = 0;
        for (std::int64_t word = 0; word < words; ++word, x += 8) {
            cells += eight_cells(row + x);
            pairs += eight_cells(row + x) & eight_cells(row + x + 1);
        }
        black.cells += sum_of_bytes(cells);
        black.pairs += sum_of_bytes(pairs);
    }
    for (; x < width; ++x) {
        black.cells += row[x];
        black.pairs += row[x] & (x + 1 < width ? row[x + 1] : next_cell);
    }
}

/// The column to the right of this piece. The halo will not do: it is blank at an open edge.
std::vector<std::uint8_t> next_column(const Lattice<std::uint8_t>& cells,
                                      const Communicator& ranks) {
    const auto [x, y] = cells.owned();
    std::vector<std::uint8_t> column(y.size());
    for (std::int64_t row = 0; row < y.size(); ++row) {
        column[row] = cells(x.begin, y.begin + row);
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

Contacts count_contacts(const Lattice<std::uint8_t>& cells, const Communicator& ranks) {
    const auto [x, y] = cells.owned();
    const std::vector<std::uint8_t> beyond = next_column(cells, ranks);
    BlackCounts here;
    for (std::int64_t row = 0; row < y.size(); ++row) {
        count_row(&cells(x.begin, y.begin + row), x.size(), beyond[row], here);
    }
    std::array sums{here.cells, here.pairs};
    ranks.sum_each<std::int64_t>(sums);
    const auto [black_cells, black_pairs] = sums;
    // Rows are rings, so every black cell is in two contacts.
    const std::int64_t mixed = 2 * (black_cells - black_pairs);
    const LatticeShape& shape = cells.pieces().shape();
    return {shape.width * shape.height - mixed - black_pairs, mixed, black_pairs};
}

}  // namespace morphogen
