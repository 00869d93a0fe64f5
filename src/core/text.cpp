#include "core/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace morphogen {
namespace {

bool same_letter(char first, char second) {
    const auto lower = [](char letter) {
        return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
    };
    return lower(first) == lower(second);
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t column = 1; column < row.size(); ++column) {
            const std::size_t replaced = diagonal + (same_letter(letter, to[column - 1]) ? 0 : 1);
            diagonal = row[column];
            row[column] = std::min({replaced, row[column] + 1, row[column - 1] + 1});
        }
    }
    return row.back();
}

}  // namespace

bool same_ignoring_case(std::string_view first, std::string_view second) {
    return std::equal(first.begin(), first.end(), second.begin(), second.end(), same_letter);
}

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) {
        return {};
    }
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
    return fmt::to_string(fmt::join(words, separator));
}

std::string abbreviated(std::string_view text, std::size_t longest) {
    if (text.size() <= longest) {
        return std::string(text);
    }
    const auto start_of_character = [&](std::size_t at) {
        while (at > 0 && continues_a_character(text[at])) {
            --at;
        }
        return at;
    };
    return fmt::format("{} ... {}", text.substr(0, start_of_character(longest / 2)),
                       text.substr(start_of_character(text.size() - longest / 2)));
}

std::string as_heading(std::string_view path) {
    std::string heading;
    bool is_in_index = false;
    for (const char letter : path) {
        is_in_index = is_in_index || letter == '[';
        heading.append(is_in_index ? 0 : 1, letter);
        is_in_index = is_in_index && letter != ']';
    }
    return heading;
}

std::optional<double> parse_number(std::string_view text) {
    text = trimmed(text);
    if (text.starts_with('+')) {
        text.remove_prefix(1);
    }
    double value = 0;
    const char* end = text.data() + text.size();
    const auto [stopped_at, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc() || stopped_at != end) {
        return std::nullopt;
    }
    return value;
}

std::optional<std::int64_t> whole_number(double number) {
    if (std::abs(number) <= 0x1p53 && std::trunc(number) == number) {
        return static_cast<std::int64_t>(number);
    }
    return std::nullopt;
}

std::string counted(std::int64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string format_number(double value) {
    return std::isnan(value) ? "nan" : fmt::format("{}", value);
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
    return *std::min_element(candidates.begin(), candidates.end(),
                             [&](const auto& first, const auto& second) {
                                 return edit_distance(word, first) < edit_distance(word, second);
                             });
}

}  // namespace morphogen
