#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

namespace morphogen {

static_assert(std::endian::native == std::endian::little,
              "rows of bits are read both as bytes and as words");

using Word = std::uint64_t;
constexpr int word_bits = 64;
constexpr int word_bytes = sizeof(Word);

/// A word whose lowest `count` bits are set, for counts from 1 to 64.
constexpr Word low_bits(std::int64_t count) {
    return ~Word{0} >> (word_bits - count);
}

constexpr std::int64_t words_for(std::int64_t bits) {
    return (bits + word_bits - 1) / word_bits;
}

/// The corner of a rectangle of bits, in memory whose rows are whole words.
struct BitRows {
    std::byte* first_row = nullptr;
    std::int64_t first_bit = 0;
    std::int64_t row_bytes = 0;
};

/// Copies `bits` bits in each of `rows` rows, and leaves the bits round them as they are.
void copy_bits(BitRows from, BitRows to, std::int64_t bits, std::int64_t rows);

}  // namespace morphogen
