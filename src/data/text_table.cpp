#include "data/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

/// Where the quote is that closes the cell with which `text` starts, if that is a quoted one. Any
/// other quote is a letter like the rest, as in 5" dish, and must not swallow what follows it.
std::optional<std::size_t> closing_quote(std::string_view text, char separator) {
    const std::string_view blanks = separator == '\t' ? " " : " \t";
    const std::size_t opening = text.find_first_not_of(blanks);
    if (opening == std::string_view::npos || text[opening] != '"') {
        return std::nullopt;
    }
    std::size_t quote = text.find('"', opening + 1);
    while (quote != std::string_view::npos && text.substr(quote).starts_with("\"\"")) {
        quote = text.find('"', quote + 2);
    }
    if (quote == std::string_view::npos) {
        return std::nullopt;
    }
    const std::size_t next =
        separator == ' ' ? quote + 1 : text.find_first_not_of(blanks, quote + 1);
    const bool ends_cell = next >= text.size() || text[next] == separator || text[next] == '\n';
    const bool are_ditto_marks = text[opening + 1] == separator && text.find('\n') < quote;
    return ends_cell && !are_ditto_marks ? std::optional(quote) : std::nullopt;
}

/// Takes one row off the text. A quoted cell may hold separators, and run over several lines.
std::vector<std::string> take_row(std::string_view& text, char separator) {
    const std::string ends{separator, '\n'};
    std::vector<std::string> cells;
    for (bool is_last = false; !is_last;) {
        if (separator == ' ') {
            text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
        }
        const std::size_t end = std::min(
            text.find_first_of(ends, closing_quote(text, separator).value_or(0)), text.size());
        std::string cell(text.substr(0, end));
        std::erase(cell, '"');
        std::ranges::replace(cell, '\n', ' ');
        cells.emplace_back(trimmed(cell));
        is_last = end == text.size() || text[end] == '\n';
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

/// As 1,234 may be a little over one, or over a thousand.
bool may_be_thousands(const std::string& cell, char mark) {
    const std::size_t first = cell.find_first_of("0123456789");
    const std::size_t at = cell.find(mark);
    return first < at && at - first <= 3 && cell[first] != '0' && cell.size() == at + 4 &&
           cell.find_first_of("eE") == std::string::npos;
}

}  // namespace

std::vector<TextRow> rows_of(const std::string& text, char separator) {
    std::vector<TextRow> rows;
    int line = 1;
    for (std::string_view rest = text; !rest.empty();) {
        const char* start = rest.data();
        TextRow row{line, take_row(rest, separator)};
        line += static_cast<int>(std::count(start, rest.data(), '\n'));
        if (!row.cells.empty()) {
            rows.push_back(std::move(row));
        }
    }
    return rows;
}

void drop_empty_columns_on_the_left(std::span<TextRow> rows) {
    const auto starts_empty = [](const TextRow& row) { return row.cells[0].empty(); };
    while (!rows.empty() && std::ranges::all_of(rows, starts_empty)) {
        for (TextRow& row : rows) {
            row.cells.erase(row.cells.begin());
        }
    }
}

std::optional<double> number_in(std::string cell) {
    constexpr std::string_view typeset_minus = "\xE2\x88\x92";
    if (cell.starts_with(typeset_minus)) {
        cell.replace(0, typeset_minus.size(), "-");
    }
    std::ranges::replace(cell, ',', '.');
    return parse_number(cell);
}

double plain_number_in(const std::string& cell, const TextRow& row) {
    const std::optional<double> value = number_in(cell);
    if (!value || !std::isfinite(*value)) {
        refuse_row(row, fmt::format("\"{}\" is not a plain number", abbreviated(cell, 40)));
    }
    return *value;
}

bool has_a_number(const TextRow& row) {
    return std::ranges::any_of(row.cells,
                               [](const auto& cell) { return number_in(cell).has_value(); });
}

/// Semicolons go with decimal commas, and other separators with points. The other mark is taken as
/// decimal only if it stands alone, and some number shows that it does not group thousands.
void require_clear_decimals(std::span<const TextRow> rows, char separator) {
    const char usual = separator == ';' ? ',' : '.';
    const char other = separator == ';' ? '.' : ',';
    const TextRow* doubtful = nullptr;
    bool has_usual = false;
    bool other_is_decimal = false;
    for (const TextRow& row : rows) {
        for (const std::string& cell : row.cells) {
            has_usual = has_usual || cell.find(usual) != std::string::npos;
            if (cell.find(other) != std::string::npos) {
                doubtful = doubtful != nullptr ? doubtful : &row;
                other_is_decimal = other_is_decimal || !may_be_thousands(cell, other);
            }
        }
    }
    if (doubtful != nullptr && (has_usual || !other_is_decimal)) {
        refuse_row(*doubtful,
                   fmt::format("in \"{}\", the '{}' may mark decimals or thousands; save the "
                               "numbers with '{}' for decimals and nothing between thousands",
                               joined(doubtful->cells, std::string(1, separator)), other, usual));
    }
}

[[noreturn]] void refuse_row(const TextRow& row, const std::string& cause) {
    throw InputError(fmt::format("line {}: {}", row.line, cause));
}

}  // namespace morphogen
