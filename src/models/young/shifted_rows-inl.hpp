// Keeps the rows of a strip that the stencil reaches, ready for counting.

// Highway includes this file once for each instruction set.
#if defined(MORPHOGEN_YOUNG_SHIFTED_ROWS) == defined(HWY_TARGET_TOGGLE)
#ifdef MORPHOGEN_YOUNG_SHIFTED_ROWS
#undef MORPHOGEN_YOUNG_SHIFTED_ROWS
#else
#define MORPHOGEN_YOUNG_SHIFTED_ROWS
#endif

#include <algorithm>

#include "models/young/numbers-inl.hpp"
#include "models/young/stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace morphogen::young::HWY_NAMESPACE {

/// The cells round each cell of one row of a strip.
class Neighbours {
public:
    explicit Neighbours(Word* const* rows) : rows_(rows) {}

    HWY_INLINE Bits at(std::ptrdiff_t dx, std::ptrdiff_t dy) const {
        return hn::Load(words, rows_[dy] + dx * vector_words);
    }
    HWY_INLINE Neighbours of_later_row(int rows) const { return Neighbours(rows_ + rows); }

private:
    Word* const* rows_;
};

/// Where the vectors of a few rows of a strip lie.
struct StripRows {
    const Word* first;
    std::int64_t row_stride;
    std::int64_t column_stride;  ///< to the vector of the cells that lie 64 further right
};

/// The cells at -dx and at dx, and the 64 that lie beyond each.
struct Shifting {
    /// Shifts by a constant are the fastest, so this many are written out.
    static constexpr int most = 8;

    Bits left;
    Bits right;
    Bits beyond_left;
    Bits beyond_right;

    /// Stores the cells up to `count` further out. If that is `most` or more, dx grows by `most`.
    template <int Step = 1>
    HWY_INLINE void store(int count, Word* left_target, Word* right_target) {
        constexpr int rest = word_bits - Step;
        const Bits new_left = hn::Or(hn::ShiftLeft<Step>(left), hn::ShiftRight<rest>(beyond_left));
        const Bits new_right =
            hn::Or(hn::ShiftRight<Step>(right), hn::ShiftLeft<rest>(beyond_right));
        hn::Store(new_left, words, left_target - Step * vector_words);
        hn::Store(new_right, words, right_target + Step * vector_words);
        if constexpr (Step == most) {
            *this = {new_left, new_right, hn::ShiftLeft<most>(beyond_left),
                     hn::ShiftRight<most>(beyond_right)};
        } else if (Step < count) {
            store<Step + 1>(count, left_target, right_target);
        }
    }
};

/// Each row is shifted once by every dx in reach, so that counting needs nothing but aligned loads.
/// The rows lie in a ring, where a new one replaces one that no block needs any more.
class ShiftedRows {
public:
    static int rows_for(const Stencil& stencil) { return block_rows + 2 * stencil.reach_y + 1; }
    static int words_for(const Stencil& stencil) {
        return rows_for(stencil) * (2 * stencil.reach_x + 1) * vector_words;
    }

    ShiftedRows(const Stencil& stencil, Word* room)
        : reach_x_(stencil.reach_x), reach_y_(stencil.reach_y), size_(rows_for(stencil)) {
        // Twice round, so that any block's rows are listed in one run.
        for (int row = 0; row < size_; ++row) {
            rows_[row] = rows_[row + size_] =
                room + (row * (2 * reach_x_ + 1) + reach_x_) * vector_words;
        }
    }

    /// Of the first row of a block.
    Neighbours neighbours(std::int64_t row) const {
        return Neighbours(&rows_[place_of(row - reach_y_ - 1) + reach_y_ + 1]);
    }

    /// Takes in at most a block of rows.
    void add(IndexRange rows, StripRows source) {
        Word* const* const targets = &rows_[place_of(rows.begin)];
        const auto count = static_cast<int>(rows.size());
        for (int row = 0; row < count; ++row) {
            add_row(source.first + row * source.row_stride, source.column_stride, targets[row]);
        }
    }

private:
    int place_of(std::int64_t row) const { return static_cast<int>(row + size_) % size_; }

    HWY_INLINE void add_row(const Word* cells, std::int64_t column_stride, Word* target) const {
        const int reach = reach_x_;
        const Bits middle = hn::LoadU(words, cells);
        hn::Store(middle, words, target);
        Shifting row{middle, middle, middle, middle};
        for (int dx = 0; dx < reach; dx += Shifting::most) {
            if (dx % word_bits == 0) {
                const std::int64_t far = (dx / word_bits + 1) * column_stride;
                row.beyond_left = hn::LoadU(words, cells - far);
                row.beyond_right = hn::LoadU(words, cells + far);
            }
            row.store(reach - dx, target - dx * vector_words, target + dx * vector_words);
        }
    }

    int reach_x_;
    int reach_y_;
    int size_;
    Word* rows_[2 * (block_rows + 2 * longest_reach + 1)];  ///< each row's unshifted vector
};

}  // namespace morphogen::young::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
