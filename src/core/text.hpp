#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace morphogen {

bool same_ignoring_case(std::string_view first, std::string_view second);
std::string_view trimmed(std::string_view text);
std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");

/// Whether this byte of UTF-8 is not the first of its character.
inline bool continues_a_character(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

/// `text`, without its middle if it has more than `longest` bytes.
std::string abbreviated(std::string_view text, std::size_t longest);

/// A table's path as TOML heads it, without indices: [stage.gravity] is of the [[stage]] above it.
std::string as_heading(std::string_view path);

/// The number that all of `text` spells, in any locale.
std::optional<double> parse_number(std::string_view text);

/// `number`, if it is whole. Past 2^53 a double no longer says which whole number was meant.
std::optional<std::int64_t> whole_number(double number);

/// "1 rank", "2 ranks"
std::string counted(std::int64_t count, std::string_view noun);

/// The shortest text that reads back as exactly `value`; whole numbers have no point or exponent.
std::string format_number(double value);

/// The candidate that takes the fewest edits to reach. There must be at least one.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace morphogen
