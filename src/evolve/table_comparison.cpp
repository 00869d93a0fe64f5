// Each difference is divided by its measurement's standard deviation. Where none is given, the
// column's own root mean square stands in, so that columns in different units count alike.

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "evolve/comparison.hpp"
#include "run/cadences.hpp"

namespace morphogen {
namespace {

using Column = Measurements::Column;

/// In its own spelling, or else in any letter case if that leaves no doubt.
std::optional<std::size_t> find_name(const std::string& name, const std::vector<std::string>& names,
                                     const Target& target) {
    if (const auto exact = std::ranges::find(names, name); exact != names.end()) {
        return exact - names.begin();
    }
    std::optional<std::size_t> found;
    for (std::size_t place = 0; place < names.size(); ++place) {
        if (!same_ignoring_case(names[place], name)) {
            continue;
        }
        if (found) {
            throw InputError(fmt::format("{}: the column \"{}\" may mean {} or {}", target.origin,
                                         name, names[*found], names[place]));
        }
        found = place;
    }
    return found;
}

double root_mean_square(const std::vector<double>& values) {
    double sum = 0;
    double count = 0;
    for (const double value : values) {
        if (!std::isnan(value)) {
            sum += value * value;
            ++count;
        }
    }
    return std::sqrt(sum / count);
}

std::size_t row_at(double time, const Outcome& run) {
    std::size_t row = 0;
    for (std::size_t end = run.row_count(); row < end;) {
        const std::size_t middle = (row + end) / 2;
        const bool is_early = run.time(middle) < time && !is_same_time(run.time(middle), time);
        (is_early ? row : end) = is_early ? middle + 1 : middle;
    }
    if (row == run.row_count()) {
        throw RunError(fmt::format("the run ends at time {}, before the measurements at {}",
                                   format_number(run.time(row - 1)), format_number(time)));
    }
    if (!is_same_time(run.time(row), time)) {
        throw RunError(
            fmt::format("the measurements at time {} fall between two of this model's fixed steps; "
                        "the next is at {:.12g}",
                        format_number(time), run.time(row)));
    }
    return row;
}

class TableComparison : public Comparison {
public:
    TableComparison(const Target& target, std::vector<std::string> names);

    std::vector<Difference> of(const Outcome& run) const override {
        std::vector<Difference> differences = data_;
        for (std::size_t place = 0; place < data_.size(); ++place) {
            differences[place].simulated =
                run.values(row_at(data_[place].time, run))[observables_[place]];
        }
        return differences;
    }

private:
    void add_column(const Target& target, const Column& column, const Column* deviations);

    std::vector<std::string> names_;
    std::vector<Difference> data_;
    std::vector<std::size_t> observables_;  ///< of each datum, among the names
};

TableComparison::TableComparison(const Target& target, std::vector<std::string> names)
    : names_(std::move(names)) {
    const std::vector<Column>& columns = target.measured.columns;
    std::vector<std::string> headings(columns.size());
    std::ranges::transform(columns, headings.begin(), &Column::name);
    for (const std::string& wanted : target.wanted) {
        if (!find_name(wanted, headings, target)) {
            throw InputError(
                fmt::format("{}: evolve.columns names \"{}\", but no such column has "
                            "numbers",
                            target.origin, wanted));
        }
    }
    std::vector<const Column*> deviations(columns.size());
    for (std::size_t column = 0; column < columns.size(); ++column) {
        const auto beside = find_name(headings[column] + "_sd", headings, target);
        if (beside && !find_name(headings[*beside], names_, target)) {
            deviations[column] = &columns[*beside];
        }
    }
    for (std::size_t column = 0; column < columns.size(); ++column) {
        if (std::ranges::count(deviations, &columns[column]) == 0) {
            add_column(target, columns[column], deviations[column]);
        }
    }
}

void TableComparison::add_column(const Target& target, const Column& column,
                                 const Column* deviations) {
    const auto observable = find_name(column.name, names_, target);
    if (!observable) {
        throw InputError(fmt::format(
            "{}: the column \"{}\" is no observable; did you mean {}? To pass it over, list the "
            "others in evolve.columns. The observables are {}",
            target.origin, column.name, nearest_word(column.name, names_),
            abbreviated(joined(names_), 400)));
    }
    if (std::ranges::count(observables_, *observable) > 0) {
        throw InputError(
            fmt::format("{}: two columns both mean {}", target.origin, names_[*observable]));
    }
    const double size = root_mean_square(column.values);
    for (std::size_t row = 0; row < column.values.size(); ++row) {
        const double time = target.measured.times[row];
        if (std::isnan(column.values[row])) {
            continue;
        }
        if (deviations != nullptr && !(deviations->values[row] > 0)) {
            throw InputError(fmt::format("{}: at time {}, the column \"{}\" needs a number above 0",
                                         target.origin, format_number(time), deviations->name));
        }
        const double scale = deviations != nullptr ? deviations->values[row] : size;
        data_.push_back({time, names_[*observable], column.values[row], 0, scale > 0 ? scale : 1,
                         deviations != nullptr});
        observables_.push_back(*observable);
    }
}

}  // namespace

std::unique_ptr<Comparison> compare_with_table(const Target& target,
                                               const std::vector<std::string>& names) {
    return std::make_unique<TableComparison>(target, names);
}

}  // namespace morphogen
