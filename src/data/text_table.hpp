#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

// Tables as spreadsheets save them, in any language. An InputError from here has only the line and
// the cause.

namespace morphogen {

struct TextRow {
    int line = 0;
    std::vector<std::string> cells;  ///< without quotes, and without the empty ones at its end
};

/// Without the empty ones.
std::vector<TextRow> rows_of(const std::string& text, char separator);
void drop_empty_columns_on_the_left(std::span<TextRow> rows);

/// With a point or a comma for decimals.
std::optional<double> number_in(std::string cell);
/// The same, but it must be one, and finite.
double plain_number_in(const std::string& cell, const TextRow& row);
bool has_a_number(const TextRow& row);

/// Throws if a mark in these rows of numbers may stand for decimals or for thousands.
void require_clear_decimals(std::span<const TextRow> rows, char separator);

[[noreturn]] void refuse_row(const TextRow& row, const std::string& cause);

}  // namespace morphogen
