#include "data/measurements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/text_file.hpp"
#include "data/text_table.hpp"

namespace morphogen {
namespace {

using Names = std::vector<std::string>;

bool is_among(std::string_view word, const Names& words) {
    return std::ranges::any_of(words,
                               [&](const auto& one) { return same_ignoring_case(one, word); });
}

/// As people, R, pandas and spreadsheets write a value that was not measured.
bool is_missing(const std::string& cell) {
    return cell.empty() || is_among(cell, {"NA", "N/A", "#N/A", "NaN", "-"});
}

/// Unlike a note, "5%" or "<0.1" is a measurement, though not one that can be used.
bool starts_like_a_number(const std::string& cell) {
    const std::size_t first = cell.find_first_not_of("+-.,<>~ \xE2\x88\x92");
    return first != std::string::npos && cell[first] >= '0' && cell[first] <= '9';
}

/// "Time (h)" is "Time". NumPy starts its header with a '#'.
std::string name_in(std::string_view heading) {
    heading.remove_prefix(heading.starts_with('#') ? 1 : 0);
    const bool has_unit = heading.ends_with(')') || heading.ends_with(']');
    return std::string(
        trimmed(has_unit ? heading.substr(0, heading.find_first_of("([")) : heading));
}

const std::string& cell_at(const TextRow& row, std::size_t column) {
    static const std::string empty;
    return column < row.cells.size() ? row.cells[column] : empty;
}

std::optional<std::size_t> time_column_in(const TextRow& row) {
    for (const char* name : {"time", "t"}) {
        for (std::size_t column = 0; column < row.cells.size(); ++column) {
            if (same_ignoring_case(name_in(row.cells[column]), name)) {
                return column;
            }
        }
    }
    return std::nullopt;
}

struct Table {
    TextRow header;
    std::size_t time_column = 0;
    char separator = ',';
    std::vector<TextRow> rows{};
    bool has_units = false;
};

/// The header names the time, and has a time beneath it. Whatever stands above it is a title.
std::optional<Table> find_table(const std::string& text, char separator) {
    std::vector<TextRow> rows = rows_of(text, separator);
    std::optional<Table> table;
    for (TextRow& row : rows) {
        if (separator == ' ' && row.cells[0] == "#" && time_column_in(row)) {
            row.cells.erase(row.cells.begin());
        }
        const bool has_begun = table && !table->rows.empty();
        if (const auto column = time_column_in(row); column && !has_begun && row.cells.size() > 1) {
            table = Table{row, *column, separator};
        } else if (!table ||
                   (row.cells[0].starts_with('#') && !is_missing(row.cells[0]) &&
                    !number_in(cell_at(row, table->time_column)) && !row.cells[0].ends_with('!'))) {
            continue;
        } else if (has_begun || has_a_number(row)) {
            table->rows.push_back(row);
        } else {
            table->has_units = true;
        }
    }
    const auto has_time = [&](const TextRow& row) {
        return number_in(cell_at(row, table->time_column)).has_value();
    };
    return table && std::ranges::any_of(table->rows, has_time) ? table : std::nullopt;
}

/// A comma comes after those that go with decimal commas.
Table find_table(const std::string& text) {
    for (const char separator : {';', '\t', '|', ',', ' '}) {
        if (auto table = find_table(text, separator)) {
            return *table;
        }
    }
    throw InputError(
        "it has no column named time with plain numbers beneath it; it needs a header such as "
        "time,mean_u and then a row for each time");
}

void require_rows_within_header(const Table& table) {
    const std::size_t width = table.header.cells.size();
    for (const TextRow& row : table.rows) {
        if (row.cells.size() > width || (table.separator == ' ' && row.cells.size() < width)) {
            refuse_row(row, fmt::format("it has {}, but the header names {}{}",
                                        counted(std::ssize(row.cells), "cell"), width,
                                        table.separator == ','
                                            ? "; with decimal commas, separate them by semicolons"
                                            : ""));
        }
    }
}

bool is_wanted(const std::string& name, const Names& wanted) {
    return wanted.empty() || std::ranges::any_of(wanted, [&](const std::string& one) {
               return is_among(name, {one, one + "_sd"});
           });
}

/// Those that hold measurements. The rest are notes, or count the rows.
std::vector<std::size_t> choose_columns(const Table& table, const Names& wanted, Names& warnings) {
    std::vector<std::size_t> chosen;
    Names names{name_in(table.header.cells[table.time_column])};
    for (std::size_t column = 0; column < table.header.cells.size(); ++column) {
        const std::string name = name_in(table.header.cells[column]);
        const bool has_numbers = std::ranges::any_of(table.rows, [&](const TextRow& row) {
            return starts_like_a_number(cell_at(row, column));
        });
        const bool counts_rows =
            same_ignoring_case(name, "step") || (name.empty() && column < table.time_column);
        if (column == table.time_column || counts_rows || !is_wanted(name, wanted)) {
            continue;
        }
        if (!has_numbers) {
            warnings.insert(warnings.end(), name.empty() ? 0 : 1,
                            fmt::format("the column \"{}\" has no numbers, and is left out", name));
        } else if (name.empty()) {
            refuse_row(table.header, fmt::format("column {} has numbers, but no name", column + 1));
        } else if (std::ranges::count(names, name) > 0 || same_ignoring_case(name, names[0])) {
            refuse_row(table.header,
                       fmt::format("two columns are named \"{}\"; give repeated measurements as "
                                   "further rows with the same time",
                                   name));
        } else {
            chosen.push_back(column);
            names.push_back(name);
        }
    }
    return chosen;
}

/// The time and the chosen cells of each row in which something was measured.
std::vector<TextRow> measured_rows(const Table& table, const std::vector<std::size_t>& chosen) {
    std::vector<TextRow> rows;
    for (const TextRow& row : table.rows) {
        TextRow kept{row.line, {cell_at(row, table.time_column)}};
        for (const std::size_t column : chosen) {
            kept.cells.push_back(cell_at(row, column));
        }
        if (!std::all_of(kept.cells.begin() + 1, kept.cells.end(), is_missing)) {
            rows.push_back(std::move(kept));
        }
    }
    return rows;
}

double time_in(const TextRow& row) {
    if (is_missing(row.cells[0])) {
        refuse_row(row, "it has measurements, but no time");
    }
    const double time = plain_number_in(row.cells[0], row);
    if (time < 0) {
        refuse_row(row, "its time is before 0, where a run starts");
    }
    return time;
}

}  // namespace

Measurements parse_measurements(const std::string& bytes, const Names& wanted) {
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
        throw InputError("it is a workbook; save its sheet as CSV");
    }
    Table table = find_table(decode_text(bytes, "it is not a PNG, JPEG or TIFF picture"));
    require_rows_within_header(table);
    Measurements measured;
    const std::vector<std::size_t> chosen = choose_columns(table, wanted, measured.warnings);
    if (chosen.empty()) {
        refuse_row(table.header, wanted.empty() ? "no column but the time has plain numbers"
                                                : "none of evolve.columns is here, with numbers");
    }
    for (const std::size_t column : chosen) {
        measured.columns.push_back({name_in(table.header.cells[column]), {}});
    }
    const std::vector<TextRow> rows = measured_rows(table, chosen);
    for (const TextRow& row : rows) {
        measured.times.push_back(time_in(row));
        for (std::size_t column = 0; column < chosen.size(); ++column) {
            const std::string& cell = row.cells[column + 1];
            measured.columns[column].values.push_back(
                is_missing(cell) ? NAN : plain_number_in(cell, row));
        }
    }
    require_clear_decimals(rows, table.separator);
    if (table.has_units || joined(table.header.cells).find_first_of("([") != std::string::npos) {
        measured.warnings.emplace_back(
            "its units are not read; the numbers must be in the model's own");
    }
    return measured;
}

}  // namespace morphogen
