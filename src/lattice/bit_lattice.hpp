#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/placement.hpp"
#include "lattice/bit_rows.hpp"
#include "lattice/decomposition.hpp"
#include "lattice/halo_exchange.hpp"

namespace morphogen {

/// The columns of words that hold the sites `x`. Site x is bit x % 64 of column x / 64.
inline IndexRange columns_of(IndexRange x) {
    return {x.begin / word_bits, words_for(x.end)};
}

/// Marks the sites `x` in a word of one of their columns.
inline Word mask_of(IndexRange x, std::int64_t column) {
    const std::int64_t begin = std::max<std::int64_t>(x.begin - column * word_bits, 0);
    const std::int64_t end = std::min<std::int64_t>(x.end - column * word_bits, word_bits);
    return low_bits(end - begin) << begin;
}

/// Like Lattice, for sites that are 0 or 1 and are worked on 64 at a time.
class BitLattice {
public:
    BitLattice(const LatticeShape& shape, int halo, const Communicator& ranks);
    BitLattice(BitLattice&&) noexcept = default;
    BitLattice& operator=(BitLattice&&) noexcept = default;

    /// The memory of a whole lattice, for require_memory.
    static double bytes_for(const LatticeShape& shape, int halo);

    const Decomposition& pieces() const { return pieces_; }
    const Rectangle& owned() const { return pieces_.owned(); }
    /// The words from one row to the next in memory.
    std::int64_t stride() const { return stride_; }

    /// A word of this piece or its halo, in the coordinates of the whole lattice. On both sides of
    /// the piece's own columns there are `halo / 64 + 1` more.
    Word& word(std::int64_t column, std::int64_t y) { return words_[index_of(column, y)]; }
    const Word& word(std::int64_t column, std::int64_t y) const {
        return words_[index_of(column, y)];
    }
    /// A site of this piece.
    bool operator()(std::int64_t x, std::int64_t y) const {
        return ((word(x / word_bits, y) >> (x % word_bits)) & 1U) != 0;
    }

    /// Sets this piece's sites from the words `value(column, y, mask)`. Only the bits in `mask`,
    /// which marks the piece's own sites, are used.
    template <class Value>
    void assign(Value value) {
        const auto [x, y] = owned();
        const IndexRange columns = columns_of(x);
        for (std::int64_t row = y.begin; row < y.end; ++row) {
            for (std::int64_t column = columns.begin; column < columns.end; ++column) {
                const Word mask = mask_of(x, column);
                word(column, row) = (value(column, row, mask) & mask) | (word(column, row) & ~mask);
            }
        }
    }

    /// Brings the halo up to date, and calls `update(rectangle)` on rectangles that cover this
    /// piece once.
    template <class Update>
    void sweep(Update update) {
        exchange_.sweep(update);
    }

    /// The piece as frames and checkpoints take it, a byte to a site: `block()` says where they go.
    Block block() const {
        return {pieces_.shape().height, pieces_.shape().width, owned().y, owned().x};
    }
    /// An earlier result may be handed in, to use its memory again.
    std::vector<std::uint8_t> to_bytes(std::vector<std::uint8_t> sites = {}) const;
    void assign_bytes(std::span<const std::uint8_t> sites);

private:
    std::int64_t index_of(std::int64_t column, std::int64_t y) const {
        return (y - first_row_) * stride_ + (column - first_column_);
    }

    Decomposition pieces_;
    std::int64_t first_column_;
    std::int64_t first_row_;
    std::int64_t stride_;
    std::vector<Word> words_;
    HaloExchange exchange_;
};

}  // namespace morphogen
