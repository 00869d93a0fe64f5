#include "data/profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/text_file.hpp"
#include "data/text_table.hpp"

namespace morphogen {
namespace {

/// A spreadsheet's errors, such as #N/A, start like a comment but stand beside a number.
bool is_comment(const TextRow& row) {
    const std::string& first = row.cells[0];
    const bool is_error = row.cells.size() == 2 && number_in(row.cells[1]) && first.size() > 1 &&
                          !number_in(first.substr(1)) && first[1] != ' ';
    return first.starts_with('#') && !is_error;
}

std::vector<TextRow> rows_without_comments(const std::string& text, char separator) {
    std::vector<TextRow> rows = rows_of(text, separator);
    std::erase_if(rows, is_comment);
    drop_empty_columns_on_the_left(rows);
    return rows;
}

/// The first that divides any line into numbers. A comma comes late, as it may be a decimal mark.
char separator_of(const std::string& text) {
    const auto is_divided = [](const TextRow& row) {
        return std::ranges::count_if(row.cells, [](const auto& cell) {
                   return number_in(cell) && !cell.ends_with(',');
               }) >= 2;
    };
    for (const char separator : {';', '\t', '|', ' '}) {
        if (std::ranges::any_of(rows_without_comments(text, separator), is_divided)) {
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

Profile::Sample sample_in(const TextRow& row, bool x_is_second) {
    if (row.cells.size() != 2) {
        refuse_row(row, fmt::format("it has {}, but needs two: x and the value{}",
                                    counted(std::ssize(row.cells), "column"),
                                    row.cells.size() > 2
                                        ? "; with decimal commas, separate them by a semicolon"
                                        : ""));
    }
    return {plain_number_in(row.cells[x_is_second ? 1 : 0], row),
            plain_number_in(row.cells[x_is_second ? 0 : 1], row)};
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
    std::vector<TextRow> rows = rows_without_comments(text, separator);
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
