// Arithmetic on a whole number for each bit of a vector, as an adder circuit would do it.

// Highway includes this file once for each instruction set.
#if defined(MORPHOGEN_YOUNG_NUMBERS) == defined(HWY_TARGET_TOGGLE)
#ifdef MORPHOGEN_YOUNG_NUMBERS
#undef MORPHOGEN_YOUNG_NUMBERS
#else
#define MORPHOGEN_YOUNG_NUMBERS
#endif

#include <hwy/highway.h>

#include "lattice/bit_rows.hpp"

HWY_BEFORE_NAMESPACE();
namespace morphogen::young::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<Word> words;
using Bits = hn::Vec<decltype(words)>;
constexpr int vector_words = hn::MaxLanes(words);

/// The rule takes so many rows at once through its stages. They stay in the first-level cache, and
/// give the processor independent work.
constexpr int block_rows = 8;
/// One digit of a block of rows.
constexpr int wire_words = block_rows * vector_words;

/// For a vector that is used twice. The compiler would load it twice, and loads are what is scarce.
HWY_INLINE Bits load_once(const Word* from) {
    Bits bits = hn::Load(words, from);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
    asm("" : "+v"(bits.raw));
#endif
    return bits;
}

/// Adds (Sign = 1) or subtracts (-1) two bits from a digit, and returns the carry or borrow.
template <int Sign>
HWY_INLINE Bits add_two(Bits& digit, Bits first, Bits second) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    // Any function of three bits, given as its truth table, is one instruction here. Compilers do
    // not always see that.
    constexpr int odd = 0x96;
    constexpr int carry = Sign > 0 ? 0xb2 : 0xe8;
    digit.raw = _mm512_ternarylogic_epi64(digit.raw, first.raw, second.raw, odd);
    return Bits{_mm512_ternarylogic_epi64(first.raw, digit.raw, second.raw, carry)};
#else
    const Bits just_one = hn::Xor(first, second);
    const Bits before = digit;
    digit = hn::Xor(before, just_one);
    const Bits carry_of_one = Sign > 0 ? before : digit;
    return hn::Xor(first, hn::And(just_one, hn::Xor(first, carry_of_one)));
#endif
}

/// The bits of `first` where the two differ, and elsewhere those of `otherwise`.
HWY_INLINE Bits where_they_differ(Bits first, Bits second, Bits otherwise) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    return Bits{_mm512_ternarylogic_epi64(otherwise.raw, first.raw, second.raw, 0xd4)};
#else
    return hn::Xor(otherwise, hn::And(hn::Xor(first, second), hn::Xor(first, otherwise)));
#endif
}

/// Bits that are still to be added to one digit of a number, and as many to be subtracted.
template <int Count>
struct Carries {
    Bits up[Count];
    Bits down[Count];
};

/// Adds one bit to a digit and subtracts another.
HWY_INLINE void add_difference(Bits& digit, Bits up, Bits down, Bits& carry, Bits& borrow) {
    carry = hn::And(digit, up);
    digit = hn::Xor3(digit, up, down);
    borrow = hn::And(digit, down);
}

/// The numbers as binary digits, from the lowest. They wrap round.
template <int Digits>
struct Numbers {
    Bits digit[Digits];

    HWY_INLINE void set(Bits zero_or_one) {
        HWY_UNROLL(20)
        for (int place = 0; place < Digits; ++place) {
            digit[place] = place == 0 ? zero_or_one : hn::Zero(words);
        }
    }
    /// In memory each digit is on a wire of its own.
    HWY_INLINE void load(const Word* from) {
        HWY_UNROLL(20)
        for (int place = 0; place < Digits; ++place) {
            digit[place] = hn::Load(words, from + place * wire_words);
        }
    }
    HWY_INLINE void store(Word* to) const {
        HWY_UNROLL(20)
        for (int place = 0; place < Digits; ++place) {
            hn::Store(digit[place], words, to + place * wire_words);
        }
    }

    /// Takes in the carries into the digit `Place`, which leaves half as many for the next.
    template <int Place, int Count>
    HWY_INLINE void carry(const Carries<Count>& bits) {
        if constexpr (Count == 1) {
            ripple<Place>(bits.up[0], bits.down[0]);
        } else {
            Carries<(Count + 1) / 2> next;
            // An odd bit out gathers the others, so that they need not queue at the digit.
            Bits up = bits.up[Count - 1];
            Bits down = bits.down[Count - 1];
            HWY_UNROLL(20)
            for (int i = 0; i < Count / 2; ++i) {
                if constexpr (Count % 2 != 0) {
                    next.up[i] = add_two<1>(up, bits.up[2 * i], bits.up[2 * i + 1]);
                    next.down[i] = add_two<1>(down, bits.down[2 * i], bits.down[2 * i + 1]);
                } else {
                    next.up[i] = add_two<1>(digit[Place], bits.up[2 * i], bits.up[2 * i + 1]);
                    next.down[i] =
                        add_two<-1>(digit[Place], bits.down[2 * i], bits.down[2 * i + 1]);
                }
            }
            if constexpr (Count % 2 != 0) {
                add_difference(digit[Place], up, down, next.up[Count / 2], next.down[Count / 2]);
            }
            carry<Place + 1>(next);
        }
    }

    /// Takes in one carry and one borrow.
    template <int Place>
    HWY_INLINE void ripple(Bits up, Bits down) {
        Bits flipping = hn::Xor(up, down);
        HWY_UNROLL(20)
        for (int place = Place; place < Digits; ++place) {
            const Bits before = digit[place];
            digit[place] = hn::Xor(before, flipping);
            flipping = hn::And(flipping, hn::Xor(before, down));
        }
    }
};

}  // namespace morphogen::young::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
