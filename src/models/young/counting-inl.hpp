// Counts the black cells in a region round each cell of a strip, row after row.

// Highway includes this file once for each instruction set.
#if defined(MORPHOGEN_YOUNG_COUNTING) == defined(HWY_TARGET_TOGGLE)
#ifdef MORPHOGEN_YOUNG_COUNTING
#undef MORPHOGEN_YOUNG_COUNTING
#else
#define MORPHOGEN_YOUNG_COUNTING
#endif

#include <algorithm>
#include <array>
#include <utility>

#include "models/young/circuit.hpp"
#include "models/young/numbers-inl.hpp"
#include "models/young/shifted_rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace morphogen::young::HWY_NAMESPACE {

/// Pairs of columns, at -dx and dx, are slid so many at a time.
constexpr int pairs_per_batch = 8;

/// Counts every cell of the region.
template <int Digits>
HWY_NOINLINE void count_afresh(const Stencil::Region& region, Neighbours cells, Word* counts) {
    const Bits none = hn::Zero(words);
    Numbers<Digits> count;
    count.set(cells.at(0, 0));
    // Opposite cells go together, first eight at a time.
    const Stencil::Offset* next = region.half.data();
    const Stencil::Offset* const end = next + region.half.size();
    const auto add_next = [&]() HWY_ATTR {
        const auto [dx, dy] = *next++;
        return add_two<1>(count.digit[0], cells.at(dx, dy), cells.at(-dx, -dy));
    };
    while (end - next >= 4) {
        const Bits twos[] = {add_next(), add_next(), add_next(), add_next()};
        const Bits fours[] = {add_two<1>(count.digit[1], twos[0], twos[1]),
                              add_two<1>(count.digit[1], twos[2], twos[3])};
        count.template ripple<3>(add_two<1>(count.digit[2], fours[0], fours[1]), none);
    }
    while (next != end) {
        count.template ripple<1>(add_next(), none);
    }
    count.store(counts);
}

/// Moves a batch of pairs of columns on by a row: each column gains a cell and loses one.
template <int Digits>
HWY_INLINE void slide_batch(Numbers<Digits>& count, Neighbours cells, const int* half_heights,
                            std::ptrdiff_t first_dx) {
    Carries<pairs_per_batch> twos;
    HWY_UNROLL(20)
    for (int i = 0; i < pairs_per_batch; ++i) {
        const std::ptrdiff_t dx = first_dx + i;
        const std::ptrdiff_t top = half_heights[dx];
        twos.up[i] = add_two<1>(count.digit[0], cells.at(-dx, top), cells.at(dx, top));
        twos.down[i] = add_two<-1>(count.digit[0], cells.at(-dx, -top - 1), cells.at(dx, -top - 1));
    }
    count.template carry<1>(twos);
}

/// Likewise for the middle column and the pairs next to it.
template <int Pairs, int Digits>
HWY_INLINE void slide_middle(Numbers<Digits>& count, Neighbours cells, const int* half_heights) {
    Bits gained = cells.at(0, half_heights[0]);
    Bits lost = cells.at(0, -half_heights[0] - 1);
    Carries<Pairs + 1> twos;
    HWY_UNROLL(20)
    for (int dx = 1; dx <= Pairs; ++dx) {
        const std::ptrdiff_t top = half_heights[dx];
        twos.up[dx - 1] = add_two<1>(gained, cells.at(-dx, top), cells.at(dx, top));
        twos.down[dx - 1] = add_two<1>(lost, cells.at(-dx, -top - 1), cells.at(dx, -top - 1));
    }
    add_difference(count.digit[0], gained, lost, twos.up[Pairs], twos.down[Pairs]);
    count.template carry<1>(twos);
}

/// Slides a region that is narrower than a batch, with its heights in registers.
template <int Pairs>
class NarrowSlide {
public:
    explicit NarrowSlide(const Stencil::Region& region) {
        std::copy_n(region.half_heights.begin(), Pairs + 1, half_heights_);
    }

    template <int Digits>
    HWY_INLINE void operator()(Numbers<Digits>& count, Neighbours cells) const {
        slide_middle<Pairs>(count, cells, half_heights_);
    }

private:
    int half_heights_[Pairs + 1];
};

/// Slides any region. The pairs that do not fill a batch go with the middle.
class WideSlide {
public:
    explicit WideSlide(const Stencil::Region& region)
        : half_heights_(region.half_heights.data()), pairs_(region.half_width()) {}

    template <int Digits>
    HWY_INLINE void operator()(Numbers<Digits>& count, Neighbours cells) const {
        slide_spare<0>(count, cells);
        for (int dx = pairs_ % pairs_per_batch + 1; dx <= pairs_; dx += pairs_per_batch) {
            slide_batch(count, cells, half_heights_, dx);
        }
    }

private:
    template <int Pairs, int Digits>
    HWY_INLINE void slide_spare(Numbers<Digits>& count, Neighbours cells) const {
        if (pairs_ % pairs_per_batch == Pairs) {
            slide_middle<Pairs>(count, cells, half_heights_);
        } else if constexpr (Pairs + 1 < pairs_per_batch) {
            slide_spare<Pairs + 1>(count, cells);
        }
    }

    const int* half_heights_;
    int pairs_;
};

/// Replaces the counts of the block before with those of the strip's `rows`.
template <int Digits, class Slide>
void count_block(const Stencil::Region& region, Neighbours cells, IndexRange rows, Word* counts) {
    const bool is_first = rows.begin == 0;
    if (is_first) {
        count_afresh<Digits>(region, cells, counts);
    }
    Numbers<Digits> count;
    count.load(counts + (is_first ? 0 : block_rows - 1) * vector_words);
    const Slide slide(region);
    const auto end = static_cast<int>(rows.size());
    for (int row = is_first ? 1 : 0; row < end; ++row) {
        slide(count, cells.of_later_row(row));
        count.store(counts + row * vector_words);
    }
}

using Counter = void (*)(const Stencil::Region&, Neighbours, IndexRange, Word*);

template <int Digits, int... Pairs>
Counter narrow_counter(int pairs, std::integer_sequence<int, Pairs...> /*choices*/) {
    static constexpr std::array counters{&count_block<Digits, NarrowSlide<Pairs>>...};
    return counters[pairs];
}

/// Picks the fastest `count_block` that can count a region.
inline Counter counter_for(const Stencil::Region& region) {
    const auto fits = [&](int digits) { return region.cells < 1 << digits; };
    const int pairs = region.half_width();
    if (fits(5) && pairs < 4) {
        return narrow_counter<5>(pairs, std::make_integer_sequence<int, 4>());
    }
    if (fits(9) && pairs < pairs_per_batch) {
        constexpr std::make_integer_sequence<int, pairs_per_batch> choices;
        return fits(7) ? narrow_counter<7>(pairs, choices) : narrow_counter<9>(pairs, choices);
    }
    if (fits(9)) {
        return count_block<9, WideSlide>;
    }
    return fits(12) ? count_block<12, WideSlide> : count_block<Circuit::count_digits, WideSlide>;
}

}  // namespace morphogen::young::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
