// Moves cells between the lattice and vectors. Both kinds of strip have the same functions.

// Highway includes this file once for each instruction set.
#if defined(MORPHOGEN_YOUNG_STRIP) == defined(HWY_TARGET_TOGGLE)
#ifdef MORPHOGEN_YOUNG_STRIP
#undef MORPHOGEN_YOUNG_STRIP
#else
#define MORPHOGEN_YOUNG_STRIP
#endif

#include <hwy/cache_control.h>

#include <algorithm>
#include <array>

#include "lattice/bit_lattice.hpp"
#include "models/young/numbers-inl.hpp"
#include "models/young/shifted_rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace morphogen::young::HWY_NAMESPACE {

/// As many columns of words as a vector holds, side by side.
class WideStrip {
public:
    WideStrip(const BitLattice& now, BitLattice& next, const Rectangle& part, std::int64_t column)
        : now_(&now.word(column, part.y.begin)),
          next_(&next.word(column, part.y.begin)),
          stride_(now.stride()),
          height_(part.y.size()) {
        for (int lane = 0; lane < vector_words; ++lane) {
            masks_[lane] = mask_of(part.x, column + lane);
        }
    }

    std::int64_t height() const { return height_; }

    /// At most a block of rows, which may lie in the halo.
    StripRows read(IndexRange rows) const {
        // The processor does not foresee a walk down a column.
        const std::int64_t end = std::min(rows.end + block_rows, height_);
        for (std::int64_t row = rows.end; row < end; ++row) {
            hwy::Prefetch(now_ + row * stride_ + vector_words);
            hwy::Prefetch(next_ + row * stride_ + vector_words - 1);
        }
        return {now_ + rows.begin * stride_, stride_, 1};
    }

    Bits mask() const { return hn::LoadU(words, masks_.data()); }

    /// Writes the next states of a block of rows.
    void write(IndexRange rows, const Word* states) const {
        const Bits inside = mask();
        const std::int64_t stride = stride_;
        Word* next = next_ + rows.begin * stride;
        for (int row = 0; row < rows.size(); ++row, next += stride) {
            const Bits others = hn::AndNot(inside, hn::LoadU(words, next));
            const Bits after = hn::Load(words, states + row * vector_words);
            hn::StoreU(hn::OrAnd(others, after, inside), words, next);
        }
    }

private:
    const Word* now_;
    Word* next_;
    std::int64_t stride_;
    std::int64_t height_;
    std::array<Word, vector_words> masks_;
};

/// One column of words, cut into bands of rows that are laid side by side. It fills a vector on a
/// narrow lattice, and at the right of a wide one.
class FoldedStrip {
public:
    FoldedStrip(const BitLattice& now, BitLattice& next, const Rectangle& part, std::int64_t column,
                int reach_x)
        : now_(&now.word(column, part.y.begin)),
          next_(&next.word(column, part.y.begin)),
          stride_(now.stride()),
          height_((part.y.size() + vector_words - 1) / vector_words),
          columns_{-words_for(reach_x), words_for(reach_x) + 1},
          mask_(mask_of(part.x, column)) {
        // The last bands overlap, so that none runs past the end.
        for (int band = 0; band < vector_words; ++band) {
            starts_[band] = std::min(band * height_, part.y.size() - height_) * stride_;
        }
        // Beyond an open edge there is nothing to gather.
        if (const LatticeShape& shape = now.pieces().shape(); !shape.periodic) {
            std::fill_n(gathered(columns_.begin), columns_.size() * wire_words, 0);
            columns_ = {std::max(columns_.begin, -column),
                        std::min(columns_.end, words_for(shape.width) - column)};
        }
    }

    std::int64_t height() const { return height_; }

    StripRows read(IndexRange rows) {
        const std::array starts = starts_;
        const std::int64_t stride = stride_;
        for (std::int64_t column = columns_.begin; column < columns_.end; ++column) {
            const Word* now = now_ + rows.begin * stride + column;
            Word* target = gathered(column);
            for (int row = 0; row < rows.size(); ++row, now += stride) {
                for (const std::int64_t start : starts) {
                    *target++ = now[start];
                }
            }
        }
        return {gathered(0), vector_words, wire_words};
    }

    Bits mask() const { return hn::Set(words, mask_); }

    void write(IndexRange rows, const Word* states) const {
        const std::array starts = starts_;
        const std::int64_t stride = stride_;
        const Word inside = mask_;
        for (std::int64_t row = rows.begin; row < rows.end; ++row) {
            Word* const next = next_ + row * stride;
            for (const std::int64_t start : starts) {
                next[start] = (*states++ & inside) | (next[start] & ~inside);
            }
        }
    }

private:
    static constexpr int most_side_columns = words_for(longest_reach);

    Word* gathered(std::int64_t column) {
        return &gathered_[(most_side_columns + column) * wire_words];
    }

    const Word* now_;
    Word* next_;
    std::int64_t stride_;
    std::int64_t height_;
    IndexRange columns_;  ///< those that are read, counted from this one
    Word mask_;
    std::array<std::int64_t, vector_words> starts_;
    HWY_ALIGN std::array<Word, (2 * most_side_columns + 1) * wire_words> gathered_;
};

}  // namespace morphogen::young::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
