#include "data/profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/text_file.hpp"

namespace morphogen {
namespace {

struct TextRow {
    int line = 0;
    std::vector<std::string> cells;
};

[[noreturn]] void refuse_row(const TextRow& row, const std::string& cause) {
    throw InputError(fmt::format("line {}: {}", row.line, cause));
}

/// Without quotes, and without the empty cells at its end.
std::vector<std::string> cells_of(std::string_view line, char separator) {
    std::vector<std::string> cells(1);
    bool is_quoted = false;
    for (const char letter : line) {
        if (letter == '"') {
            is_quoted = !is_quoted;
        } else if (letter != separator || is_quoted) {
            cells.back() += letter;
        } else if (separator != ' ' || !cells.back().empty()) {
            cells.emplace_back();
        }
    }
    for (std::string& cell : cells) {
        cell = std::string(trimmed(cell));
    }
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

std::optional<double> number_in(std::string cell) {
    constexpr std::string_view typeset_minus = "\xE2\x88\x92";
    if (cell.starts_with(typeset_minus)) {
        cell.replace(0, typeset_minus.size(), "-");
    }
    std::ranges::replace(cell, ',', '.');
    return parse_number(cell);
}

/// A spreadsheet's errors, such as #N/A, start like a comment but stand beside a number.
bool is_comment(const TextRow& row) {
    const std::string& first = row.cells[0];
    const bool is_error = row.cells.size() == 2 && number_in(row.cells[1]) && first.size() > 1 &&
                          !number_in(first.substr(1)) && first[1] != ' ';
    return first.starts_with('#') && !is_error;
}

/// Without comments, empty rows, and the empty columns on the left.
std::vector<TextRow> rows_of(const std::string& text, char separator) {
    std::vector<TextRow> rows;
    std::istringstream lines(text);
    int number = 0;
    for (std::string line; std::getline(lines, line);) {
        TextRow row{++number, cells_of(line, separator)};
        if (!row.cells.empty() && !is_comment(row)) {
            rows.push_back(std::move(row));
        }
    }
    const auto starts_empty = [](const TextRow& row) { return row.cells[0].empty(); };
    while (!rows.empty() && std::ranges::all_of(rows, starts_empty)) {
        for (TextRow& row : rows) {
            row.cells.erase(row.cells.begin());
        }
    }
    return rows;
}

bool has_a_number(const TextRow& row) {
    return std::ranges::any_of(row.cells,
                               [](const auto& cell) { return number_in(cell).has_value(); });
}

/// The first that divides any line into numbers. A comma comes late, as it may be a decimal mark.
char separator_of(const std::string& text) {
    const auto is_divided = [](const TextRow& row) {
        return std::ranges::count_if(row.cells, [](const auto& cell) {
                   return number_in(cell) && !cell.ends_with(',');
               }) >= 2;
    };
    for (const char separator : {';', '\t', '|', ' '}) {
        if (std::ranges::any_of(rows_of(text, separator), is_divided)) {
            return separator;
        }
    }
    return ',';
}

/// Removes the titles and the header, and says whether that names the second column x.
bool take_header(std::vector<TextRow>& rows) {
    const auto first = std::ranges::find_if(rows, has_a_number);
    if (first == rows.end()) {
        throw InputError("it is not a PNG, JPEG or TIFF picture, and has no rows of numbers");
    }
    bool x_is_second = false;
    if (first != rows.begin()) {
        const TextRow& header = first[-1];
        if (header.cells.size() == 1 && first->cells.size() == 2 &&
            std::ranges::none_of(first, rows.end(), [](const TextRow& row) {
                return joined(row.cells, "").find_first_of(".,") != std::string::npos;
            })) {
            refuse_row(header,
                       "it names one column, so the rows may be single numbers with decimal "
                       "commas; give two columns, under the header x,value");
        }
        x_is_second = header.cells.size() == 2 && same_ignoring_case(header.cells[1], "x");
    }
    rows.erase(rows.begin(), first);
    return x_is_second;
}

/// As 1,234 may be a little over one, or over a thousand.
bool may_be_thousands(const std::string& cell, char mark) {
    const std::size_t first = cell.find_first_of("0123456789");
    const std::size_t at = cell.find(mark);
    return first < at && at - first <= 3 && cell[first] != '0' && cell.size() == at + 4 &&
           cell.find_first_of("eE") == std::string::npos;
}

/// Semicolons go with decimal commas, and other separators with points. The other mark is taken as
/// decimal only if it stands alone, and some number shows that it does not group thousands.
void require_clear_decimals(const std::vector<TextRow>& rows, char separator) {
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

Profile::Sample sample_in(const TextRow& row, bool x_is_second) {
    if (row.cells.size() != 2) {
        refuse_row(row, fmt::format("it has {}, but needs two: x and the value{}",
                                    counted(std::ssize(row.cells), "column"),
                                    row.cells.size() > 2
                                        ? "; with decimal commas, separate them by a semicolon"
                                        : ""));
    }
    const auto number = [&](const std::string& cell) {
        const std::optional<double> value = number_in(cell);
        if (!value || !std::isfinite(*value)) {
            refuse_row(row, fmt::format("\"{}\" is not a plain number", abbreviated(cell, 40)));
        }
        return *value;
    };
    return {number(row.cells[x_is_second ? 1 : 0]), number(row.cells[x_is_second ? 0 : 1])};
}

}  // namespace

double Profile::at(double x) const {
    const auto after = std::ranges::upper_bound(samples, x, {}, &Sample::x);
    if (after == samples.begin() || after == samples.end()) {
        return after == samples.begin() ? samples.front().value : samples.back().value;
    }
    const Sample& before = after[-1];
    return std::lerp(before.value, after->value, (x - before.x) / (after->x - before.x));
}

Profile parse_profile(const std::string& bytes) {
    const std::string text = decode_text(bytes, "it is not a PNG, JPEG or TIFF picture");
    const char separator = separator_of(text);
    std::vector<TextRow> rows = rows_of(text, separator);
    const bool x_is_second = take_header(rows);
    Profile profile;
    for (const TextRow& row : rows) {
        profile.samples.push_back(sample_in(row, x_is_second));
    }
    require_clear_decimals(rows, separator);
    std::ranges::sort(profile.samples, {}, &Profile::Sample::x);
    const auto twice = std::ranges::adjacent_find(profile.samples, {}, &Profile::Sample::x);
    if (twice != profile.samples.end()) {
        throw InputError(fmt::format("x = {} stands in two rows; give it one value", twice->x));
    }
    return profile;
}

}  // namespace morphogen
