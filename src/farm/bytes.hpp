#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/error.hpp"

namespace morphogen {

/// Seven bits a byte, lowest first; the top bit says that more follow.
inline void pack_count(std::string& bytes, std::uint64_t count) {
    for (; count >= 0x80U; count >>= 7U) {
        bytes += static_cast<char>(count | 0x80U);
    }
    bytes += static_cast<char>(count);
}

/// Most observables are small counts, which are stored doubled, in a byte or two. Any other number
/// is a 1 and then its bits.
inline void pack_number(std::string& bytes, double number) {
    if (!std::signbit(number) && number < 0x1p53 &&
        static_cast<double>(static_cast<std::int64_t>(number)) == number) {
        pack_count(bytes, 2 * static_cast<std::uint64_t>(number));
    } else {
        pack_count(bytes, 1);
        pack_count(bytes, std::bit_cast<std::uint64_t>(number));
    }
}

inline void pack_text(std::string& bytes, std::string_view text) {
    pack_count(bytes, text.size());
    bytes += text;
}

/// Reads back what was packed, in the same order. Throws RunError past the end.
class Unpacker {
public:
    explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

    std::string_view rest() const { return rest_; }

    std::uint64_t count() {
        std::uint64_t count = 0;
        for (unsigned shift = 0; shift < 64; shift += 7) {
            const auto byte = static_cast<std::uint8_t>(take(1)[0]);
            count |= std::uint64_t{byte & 0x7FU} << shift;
            if (byte < (shift < 63 ? 0x80U : 2U)) {
                return count;
            }
        }
        throw RunError("a record holds a number of more than 64 bits");
    }
    std::int64_t integer() { return static_cast<std::int64_t>(count()); }
    double number() {
        const std::uint64_t first = count();
        return first == 1 ? std::bit_cast<double>(count()) : static_cast<double>(first >> 1U);
    }
    std::string_view text() { return take(count()); }

private:
    std::string_view take(std::size_t length) {
        if (length > rest_.size()) {
            throw RunError("a record ends too soon");
        }
        const std::string_view taken(rest_.data(), length);
        rest_.remove_prefix(length);
        return taken;
    }

    std::string_view rest_;
};

}  // namespace morphogen
