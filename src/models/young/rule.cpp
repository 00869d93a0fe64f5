// Highway compiles this file once for each instruction set.

#include "models/young/rule.hpp"

#include <algorithm>

#include "core/simd_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/young/rule.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "models/young/counting-inl.hpp"
#include "models/young/deciding-inl.hpp"
#include "models/young/strip-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace morphogen::young::HWY_NAMESPACE {

/// A strip starts afresh after so many rows, so that the cache lines which it shares with the next
/// strip are still in the second-level cache.
constexpr std::int64_t tallest_strip = 1024;

/// Takes strips through the rule's stages, a block of rows at a time.
class StripUpdater {
public:
    /// The circuit's wires, one more for the results, and the shifted rows.
    static int words_for(const Stencil& stencil, const Circuit& circuit) {
        return (circuit.wires + 1) * wire_words + ShiftedRows::words_for(stencil);
    }

    StripUpdater(const Stencil& stencil, const Circuit& circuit, Word* room)
        : stencil_(stencil),
          circuit_(circuit),
          wires_(room),
          results_(wires_ + circuit.wires * wire_words),
          shifted_(stencil, results_ + wire_words),
          counters_{counter_for(stencil.regions[0]), counter_for(stencil.regions[1])} {
        std::fill_n(wires_ + Circuit::zero * wire_words, wire_words, 0);
    }

    /// Returns whether any cell changed.
    template <class Strip>
    bool update(Strip&& strip) {
        const int reach = stencil_.reach_y;
        for (int row = -reach; row < reach; row += block_rows) {
            const IndexRange rows{row, std::min(row + block_rows, reach)};
            shifted_.add(rows, strip.read(rows));
        }
        bool changed = false;
        for (std::int64_t row = 0; row < strip.height(); row += block_rows) {
            const IndexRange rows{row, std::min(row + block_rows, strip.height())};
            const IndexRange newly_reached{rows.begin + reach, rows.end + reach};
            shifted_.add(newly_reached, strip.read(newly_reached));
            update_block(rows);
            changed = changed || has_changed(rows, strip.mask());
            strip.write(rows, results_);
        }
        return changed;
    }

private:
    HWY_INLINE void update_block(IndexRange rows) {
        const Neighbours cells = shifted_.neighbours(rows.begin);
        for (const int index : {0, 1}) {
            if (const Stencil::Region& region = stencil_.regions[index]; region.weight != 0) {
                counters_[index](region, cells, rows, wires_ + Circuit::counts[index] * wire_words);
            }
        }
        decide_block(circuit_, cells, wires_, results_);
    }

    HWY_INLINE bool has_changed(IndexRange rows, Bits mask) const {
        const Neighbours cells = shifted_.neighbours(rows.begin);
        Bits changes = hn::Zero(words);
        for (int row = 0; row < rows.size(); ++row) {
            const Bits after = hn::Load(words, results_ + row * vector_words);
            changes = hn::Or(changes, hn::Xor(cells.at(0, row), after));
        }
        return !hn::AllTrue(words, hn::Eq(hn::And(changes, mask), hn::Zero(words)));
    }

    const Stencil& stencil_;
    const Circuit& circuit_;
    Word* wires_;
    Word* results_;
    ShiftedRows shifted_;
    std::array<Counter, 2> counters_;
};

bool update_part(const Stencil& stencil, const Circuit& circuit, Rule::Room& room,
                 const BitLattice& now, BitLattice& next, const Rectangle& part) {
    StripUpdater updater(stencil, circuit,
                         room.at_least(StripUpdater::words_for(stencil, circuit)));
    const IndexRange columns = columns_of(part.x);
    const std::int64_t wide_end = columns.end - columns.size() % vector_words;
    bool changed = false;
    for (std::int64_t y = part.y.begin; y < part.y.end; y += tallest_strip) {
        const Rectangle band{part.x, {y, std::min(y + tallest_strip, part.y.end)}};
        for (std::int64_t column = columns.begin; column < wide_end; column += vector_words) {
            changed |= updater.update(WideStrip(now, next, band, column));
        }
        for (std::int64_t column = wide_end; column < columns.end; ++column) {
            changed |= updater.update(FoldedStrip(now, next, band, column, stencil.reach_x));
        }
    }
    return changed;
}

}  // namespace morphogen::young::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace morphogen::young {

HWY_EXPORT(update_part);

Word* Rule::Room::at_least(std::size_t words) {
    if (size_ < words) {
        words_ = hwy::AllocateAligned<Word>(words);
        size_ = words;
    }
    return words_.get();
}

bool Rule::apply(const BitLattice& now, BitLattice& next, const Rectangle& part) {
    return HWY_DYNAMIC_DISPATCH(update_part)(stencil_, circuit_, room_, now, next, part);
}

}  // namespace morphogen::young
#endif
