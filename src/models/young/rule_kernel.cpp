// The inner loops of Rule. Highway compiles this file once for each instruction set.

#include <algorithm>
#include <array>

#include "models/young/rule.hpp"

// Vectors whose length is unknown when compiling cannot be kept in arrays. Processors that have
// them use their fixed-length ones.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/young/rule_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace morphogen::young::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<std::uint8_t> bytes;
using Bits = hn::Vec<decltype(bytes)>;
constexpr int vector_bytes = hn::MaxLanes(bytes);
static_assert(vector_bytes <= Skin::line_bytes);

/// A whole number for each bit of a vector, as binary digits from the lowest. It wraps round.
template <int Digits>
struct Numbers {
    /// The truth table of a sum's digit: whether an odd number of three bits are set.
    static constexpr int odd = 0x96;

    Bits digit[Digits];

    HWY_INLINE explicit Numbers(Bits every_digit) {
        HWY_UNROLL(20)
        for (int place = 0; place < Digits; ++place) {
            digit[place] = every_digit;
        }
    }

    HWY_INLINE void load(const std::uint8_t* from) {
        HWY_UNROLL(20)
        for (int place = 0; place < Digits; ++place) {
            digit[place] = hn::Load(bytes, from + place * vector_bytes);
        }
    }
    HWY_INLINE void store(std::uint8_t* to) const {
        HWY_UNROLL(20)
        for (int place = 0; place < Digits; ++place) {
            hn::Store(digit[place], bytes, to + place * vector_bytes);
        }
    }

    /// Adds (Sign = 1) or subtracts (-1) two bits at one place, and returns the carry or borrow.
    template <int Sign>
    HWY_INLINE Bits add_two(int place, Bits first, Bits second) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX3_DL
        // Any function of three bits is one instruction here, which compilers do not always see.
        constexpr int carry = Sign > 0 ? 0xb2 : 0xe8;
        digit[place].raw = _mm512_ternarylogic_epi64(digit[place].raw, first.raw, second.raw, odd);
        return Bits{_mm512_ternarylogic_epi64(first.raw, digit[place].raw, second.raw, carry)};
#else
        const Bits just_one = hn::Xor(first, second);
        const Bits before = digit[place];
        digit[place] = hn::Xor(before, just_one);
        const Bits carry_of_one = Sign > 0 ? before : digit[place];
        return hn::Xor(first, hn::And(just_one, hn::Xor(first, carry_of_one)));
#endif
    }

    /// Likewise for the first cells of a batch. Returns the carry into the eights, left to do.
    template <int Sign, int Cells = Rule::batch>
    HWY_INLINE Bits add_batch(const std::uint8_t* origin, const int* offsets) {
        static_assert(Rule::batch == 8);
        const Bits none = hn::Zero(bytes);
        Bits twos[4] = {none, none, none, none};
        HWY_UNROLL(4)
        for (int cell = 0; cell < Cells; cell += 2) {
            twos[cell / 2] = add_two<Sign>(
                0, hn::LoadU(bytes, origin + offsets[cell]),
                cell + 1 < Cells ? hn::LoadU(bytes, origin + offsets[cell + 1]) : none);
        }
        const Bits fours = add_two<Sign>(1, twos[0], twos[1]);
        return add_two<Sign>(2, fours, Cells > 4 ? add_two<Sign>(1, twos[2], twos[3]) : none);
    }

    HWY_INLINE void carry_eights(Bits up, Bits down) {
        Bits flipping = hn::Xor(up, down);
        HWY_UNROLL(20)
        for (int place = 3; place < Digits; ++place) {
            digit[place] = hn::Xor(digit[place], flipping);
            flipping = hn::And(flipping, hn::Xor(digit[place], up));
        }
    }

    HWY_INLINE void count(const std::uint8_t* origin, const Rule::Plan::Region& region) {
        for (auto cell = region.cells.begin(); cell != region.cells.end(); cell += Rule::batch) {
            carry_eights(add_batch<1>(origin, &*cell), hn::Zero(bytes));
        }
    }

    template <int Columns>
    HWY_INLINE void slide_batch(const std::uint8_t* origin, const int* changes) {
        const Bits up = add_batch<1, Columns>(origin, changes);
        carry_eights(up, add_batch<-1, Columns>(origin, changes + Rule::batch));
    }

    /// Turns the count for the row before `origin` into that for its own.
    HWY_INLINE void slide(const std::uint8_t* origin, const Rule::Plan::Region& region) {
        const int* changes = region.changes.data();
        int columns = region.columns;
        for (; columns > 5; columns -= Rule::batch, changes += 2 * Rule::batch) {
            slide_batch<Rule::batch>(origin, changes);
        }
        // A short last batch skips most of its padding. A region's width is odd.
        if (columns > 3) {
            slide_batch<5>(origin, changes);
        } else if (columns > 0) {
            slide_batch<3>(origin, changes);
        }
    }

    HWY_INLINE Bits digit_or_zero(int place) const {
        return place < Digits ? digit[place] : hn::Zero(bytes);
    }

    template <int Sign, int Fewer>
    HWY_INLINE void add(const Numbers<Fewer>& other) {
        Bits carry = hn::Zero(bytes);
        HWY_UNROLL(20)
        for (int place = 0; place < Digits; ++place) {
            carry = add_two<Sign>(place, carry, other.digit_or_zero(place));
        }
    }

    /// Rounds down, and keeps the sign, which is the highest digit.
    HWY_INLINE void halve() {
        HWY_UNROLL(20)
        for (int place = 0; place + 1 < Digits; ++place) {
            digit[place] = digit[place + 1];
        }
    }

    template <int Sign, int Fewer>
    HWY_INLINE void add_and_halve(const Numbers<Fewer>& other) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX3_DL
        // The instruction overwrites its first operand. In this order each digit of the sum lands
        // in the register of the digit below, so halving copies nothing.
        constexpr int carry_out = Sign > 0 ? 0xb2 : 0x8e;
        Bits carry = hn::And(Sign > 0 ? digit[0] : hn::Not(digit[0]), other.digit[0]);
        HWY_UNROLL(20)
        for (int place = 1; place < Digits; ++place) {
            const auto term = other.digit_or_zero(place).raw;
            const auto sum = _mm512_ternarylogic_epi64(carry.raw, digit[place].raw, term, odd);
            carry.raw = _mm512_ternarylogic_epi64(digit[place].raw, sum, term, carry_out);
            digit[place - 1].raw = sum;
        }
        digit[Digits - 1] = digit[Digits - 2];
#else
        add<Sign>(other);
        halve();
#endif
    }

    template <int Fewer>
    HWY_INLINE void add_times(int factor, const Numbers<Fewer>& other) {
        if (factor > 0) {
            add<1>(other);
        } else if (factor < 0) {
            add<-1>(other);
        }
    }

    template <int Fewer>
    HWY_INLINE void add_times_and_halve(int factor, const Numbers<Fewer>& other) {
        if (factor > 0) {
            add_and_halve<1>(other);
        } else if (factor < 0) {
            add_and_halve<-1>(other);
        } else {
            halve();
        }
    }
};

/// Black where field + state - 1 is not negative, so that a field of zero keeps the state. Only the
/// sign is wanted, so the sum's low digits are dropped as soon as they are final.
template <int Digits>
HWY_INLINE Bits next_states(const Rule::Plan& plan, const Numbers<Digits>& first,
                            const Numbers<Digits>& second, Bits states) {
    Numbers<Digits + 2> sum(hn::Not(states));
    for (const auto& factors : plan.digits) {
        if (factors[1] == 0) {
            sum.add_times_and_halve(factors[0], first);
        } else {
            sum.add_times(factors[0], first);
            sum.add_times_and_halve(factors[1], second);
        }
    }
    return hn::Not(sum.digit[Digits + 1]);
}

/// A patch and its packed copy. Rows are numbered within a band.
class Patch {
public:
    Patch(const Rule::Plan& plan, std::uint8_t* workspace, const Rectangle& area)
        : plan_(plan),
          kept_counts_(workspace),
          packed_(workspace + Rule::kept_rows * plan.pitch),
          area_(area),
          width_(static_cast<int>(area.x.size())),
          height_(static_cast<int>(area.y.size())),
          band_height_((height_ + Rule::bands - 1) / Rule::bands) {}

    /// Returns whether any cell changed.
    template <int Digits>
    bool update(const Skin& now, Skin& next) const {
        static_assert(2 * Digits <= Rule::kept_rows);
        constexpr int rows_at_once = 32;  // so that they are still in the cache for each stage
        std::fill_n(packed_, plan_.pitch, 0);
        pack(now, -plan_.reach_y, plan_.reach_y);
        bool changed = false;
        for (int begin = 0; begin < band_height_; begin += rows_at_once) {
            const int end = std::min(begin + rows_at_once, band_height_);
            pack(now, begin + plan_.reach_y, end + plan_.reach_y);
            for (int x = 0; x < width_; x += vector_bytes) {
                changed |= decide<Digits>(x, begin, end);
            }
            unpack(next, begin, end);
        }
        return changed;
    }

private:
    void pack(const Skin& skin, int begin, int end) const {
        const int width = width_ + 2 * plan_.reach_x;
        for (int row = begin; row < end; ++row) {
            std::array<const std::uint8_t*, Rule::bands> sources{};
            for (int band = 0; band < Rule::bands; ++band) {
                // The last bands may run past the patch; what they hold there is never used.
                const int y = std::min(band * band_height_ + row, height_ + plan_.reach_y - 1);
                sources[band] = &skin(area_.x.begin - plan_.reach_x, area_.y.begin + y);
            }
            std::uint8_t* const target = packed_row(row);
            for (int x = 0; x < width; x += vector_bytes) {
                Bits cells = hn::Zero(bytes);
                HWY_UNROLL(8)
                for (int band = Rule::bands - 1; band >= 0; --band) {
                    cells = hn::Add(hn::Add(cells, cells), hn::LoadU(bytes, sources[band] + x));
                }
                hn::Store(cells, bytes, target + x);
            }
        }
    }

    /// Goes down one vector's width of the rows. Returns whether any cell changed.
    template <int Digits>
    HWY_NOINLINE bool decide(int x, int begin, int end) const {
        const int pitch = plan_.pitch;
        const int reach_x = plan_.reach_x;
        const std::uint8_t* origin = packed_row(begin) + x;
        std::uint8_t* result = result_row(begin) + x;
        std::uint8_t* const kept = kept_counts_ + 2 * Digits * x;
        Numbers<Digits> first(hn::Zero(bytes));
        Numbers<Digits> second(hn::Zero(bytes));
        if (begin == 0) {
            first.count(origin, plan_.regions[0]);
            second.count(origin, plan_.regions[1]);
        } else {
            first.load(kept);
            second.load(kept + Digits * vector_bytes);
        }
        Bits changes = hn::Zero(bytes);
        for (int row = begin; row < end; ++row, origin += pitch, result += pitch) {
            if (row > 0) {
                first.slide(origin, plan_.regions[0]);
                second.slide(origin, plan_.regions[1]);
            }
            const Bits before = hn::LoadU(bytes, origin + reach_x);
            const Bits after = next_states(plan_, first, second, before);
            hn::Store(after, bytes, result);
            const Bits real_bands = hn::Set(bytes, (1U << bands_with(row)) - 1);
            changes = hn::OrAnd(changes, hn::Xor(before, after), real_bands);
        }
        first.store(kept);
        second.store(kept + Digits * vector_bytes);
        const auto inside = hn::FirstN(bytes, std::min(width_ - x, vector_bytes));
        return !hn::AllFalse(bytes, hn::And(inside, hn::Ne(changes, hn::Zero(bytes))));
    }

    void unpack(Skin& skin, int begin, int end) const {
        const int width = width_;
        const std::int64_t band_stride = band_height_ * skin.stride();
        const Bits one = hn::Set(bytes, 1);
        for (int row = begin; row < end; ++row) {
            const std::uint8_t* const results = result_row(row);
            std::uint8_t* const first_band = &skin(area_.x.begin, area_.y.begin + row);
            const int bands = bands_with(row);
            for (int x = 0; x < width; x += vector_bytes) {
                const Bits packed = hn::Load(bytes, results + x);
                Bits bit = one;
                std::uint8_t* cells = first_band + x;
                for (int band = 0; band < bands; ++band, cells += band_stride) {
                    Bits states = hn::Min(hn::And(packed, bit), one);
                    if (width - x < vector_bytes) {
                        states = hn::IfThenElse(hn::FirstN(bytes, width - x), states,
                                                hn::LoadU(bytes, cells));
                    }
                    hn::StoreU(states, bytes, cells);
                    bit = hn::Add(bit, bit);
                }
            }
        }
    }

    /// A row's result replaces the packed row that has just left its neighbourhood.
    std::uint8_t* result_row(int row) const { return packed_row(row - plan_.reach_y - 1); }
    std::uint8_t* packed_row(int row) const {
        return packed_ + (row + plan_.reach_y + 1) * plan_.pitch;
    }
    int bands_with(int row) const { return whole_bands_ + (row < rows_left_over_ ? 1 : 0); }

    const Rule::Plan& plan_;
    std::uint8_t* kept_counts_;
    std::uint8_t* packed_;
    Rectangle area_;
    int width_;
    int height_;
    int band_height_;
    int whole_bands_ = height_ / band_height_;
    int rows_left_over_ = height_ % band_height_;
};

bool update_patch_here(const Rule::Plan& plan, std::uint8_t* workspace, const Skin& now, Skin& next,
                       const Rectangle& area) {
    const Patch patch(plan, workspace, area);
    if (plan.count_limit < 1 << 7) {
        return patch.update<7>(now, next);
    }
    if (plan.count_limit < 1 << 9) {
        return patch.update<9>(now, next);
    }
    return plan.count_limit < 1 << 12 ? patch.update<12>(now, next) : patch.update<17>(now, next);
}

}  // namespace morphogen::young::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace morphogen::young {

HWY_EXPORT(update_patch_here);

bool update_patch(const Rule::Plan& plan, std::uint8_t* workspace, const Skin& now, Skin& next,
                  const Rectangle& patch) {
    return HWY_DYNAMIC_DISPATCH(update_patch_here)(plan, workspace, now, next, patch);
}

}  // namespace morphogen::young
#endif
