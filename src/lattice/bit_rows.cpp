#include "lattice/bit_rows.hpp"

#include <algorithm>
#include <cstring>

namespace morphogen {
namespace {

/// The same, for bits that lie within one word at both ends.
void copy_within_words(BitRows from, BitRows to, std::int64_t bits, std::int64_t rows) {
    const std::byte* source = from.first_row + from.first_bit / word_bits * word_bytes;
    std::byte* target = to.first_row + to.first_bit / word_bits * word_bytes;
    const auto shift = static_cast<unsigned>(to.first_bit - from.first_bit) % word_bits;
    const Word mask = low_bits(bits) << (to.first_bit % word_bits);
    for (std::int64_t row = 0; row < rows; ++row) {
        Word copied = 0;
        Word kept = 0;
        std::memcpy(&copied, source + row * from.row_bytes, word_bytes);
        std::memcpy(&kept, target + row * to.row_bytes, word_bytes);
        const Word merged = (std::rotl(copied, static_cast<int>(shift)) & mask) | (kept & ~mask);
        std::memcpy(target + row * to.row_bytes, &merged, word_bytes);
    }
}

}  // namespace

void copy_bits(BitRows from, BitRows to, std::int64_t bits, std::int64_t rows) {
    while (bits > 0) {
        const std::int64_t count = std::min(
            bits, word_bits - std::max(from.first_bit % word_bits, to.first_bit % word_bits));
        copy_within_words(from, to, count, rows);
        from.first_bit += count;
        to.first_bit += count;
        bits -= count;
    }
}

}  // namespace morphogen
