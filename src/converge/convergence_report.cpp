#include "converge/convergence_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/csv_file.hpp"

namespace morphogen {
namespace {

using Cells = std::vector<std::string>;

std::string_view meaning_of(Verdict verdict) {
    switch (verdict) {
        case Verdict::unchanged:
            return "all runs agree to six digits or more";
        case Verdict::extrapolated:
            return "the values approach a limit at a believable order, and the best is that limit";
        case Verdict::settled:
            return "a count on which the finest runs agree";
        case Verdict::rough:
            return "the changes shrink, but at no believable order, so the best is the finest run";
        case Verdict::unsettled:
            return "the changes were not seen to shrink; the error may be much larger";
        case Verdict::undefined:
            break;
    }
    return "it has no value in some run";
}

/// Pads each column to its widest cell.
std::string aligned(const std::vector<Cells>& rows) {
    std::vector<std::size_t> widths(rows.front().size());
    for (const Cells& cells : rows) {
        for (std::size_t column = 0; column < cells.size(); ++column) {
            widths[column] = std::max(widths[column], cells[column].size());
        }
    }
    std::string text;
    for (const Cells& cells : rows) {
        text += fmt::format("  {:<{}}", cells[0], widths[0]);
        for (std::size_t column = 1; column < cells.size(); ++column) {
            text += fmt::format("  {:>{}}", cells[column], widths[column]);
        }
        text += '\n';
    }
    return text;
}

std::string describe(const Trend& trend) {
    if (trend.verdict == Verdict::extrapolated) {
        return fmt::format("{:.2g} (order {:.1f})", trend.error, trend.order);
    }
    return fmt::format("{:.2g}", trend.error);
}

/// Empty where the key has no value.
std::string value_in(const Setup& setup, const std::string& key) {
    const auto found = std::ranges::find(setup.declarations, key, &Declaration::key);
    return found != setup.declarations.end() && found->value ? found->value->to_toml() : "";
}

}  // namespace

ConvergenceReport::ConvergenceReport(const ConvergencePlan& plan,
                                     const std::vector<std::vector<Observable>>& results)
    : plan_(plan) {
    for (std::size_t index = 0; index < results.front().size(); ++index) {
        Row row{results.front()[index].name};
        for (const auto& observables : results) {
            row.values.push_back(observables.at(index).value);
        }
        rows_.push_back(std::move(row));
    }
    std::size_t first_run = 0;
    for (const Resolution& resolution : plan.refinements.resolutions) {
        add_trends(resolution, first_run);
        first_run += plan.levels - 1;
    }
    for (Row& row : rows_) {
        row.verdict = overall_verdict(row.trends);
    }
}

void ConvergenceReport::add_trends(const Resolution& resolution, std::size_t first_run) {
    const auto values_of = [&](const Row& row) {
        return std::span(row.values).subspan(first_run, plan_.levels);
    };
    // Runs with different numbers of peaks have different patterns, and any order is a coincidence.
    const bool pattern_changes = std::ranges::any_of(
        rows_, [&](const Row& row) { return is_changing_count(values_of(row)); });
    const std::vector<double> orders = pattern_changes ? std::vector<double>() : resolution.orders;
    for (Row& row : rows_) {
        const Trend& trend = row.trends.emplace_back(trend_of(values_of(row), orders));
        row.error += trend.error;
        row.uncertainty += trend.uncertainty;
    }
}

std::vector<Observable> ConvergenceReport::best_values() const {
    std::vector<Observable> best;
    best.reserve(rows_.size());
    for (const Row& row : rows_) {
        best.push_back({row.name, row.best()});
    }
    return best;
}

void ConvergenceReport::write_tables(const std::filesystem::path& folder) const {
    write_runs(folder / "members.csv");
    write_errors(folder / "convergence.csv");
}

void ConvergenceReport::write_runs(const std::filesystem::path& path) const {
    Cells keys;
    for (const Resolution& resolution : plan_.refinements.resolutions) {
        for (const auto& [key, value] : resolution.halved(1)) {
            keys.push_back(key);
        }
    }
    Cells header{"member"};
    header.insert(header.end(), keys.begin(), keys.end());
    std::ranges::transform(rows_, std::back_inserter(header), &Row::name);

    WholeCsvFile table(path, header);
    for (std::size_t run = 0; run < plan_.runs.size(); ++run) {
        table.add(static_cast<double>(run));
        for (const std::string& key : keys) {
            table.add(value_in(plan_.runs[run].setup, key));
        }
        for (const Row& row : rows_) {
            table.add(row.values[run]);
        }
        table.end_row();
    }
    table.finish();
}

void ConvergenceReport::write_errors(const std::filesystem::path& path) const {
    Cells header{"observable", "value", "best", "error", "uncertainty", "verdict"};
    for (const Resolution& resolution : plan_.refinements.resolutions) {
        for (const char* part : {"_error", "_order", "_verdict"}) {
            header.push_back(resolution.name + part);
        }
    }
    WholeCsvFile table(path, header);
    for (const Row& row : rows_) {
        table.add(row.name);
        for (const double number : {row.values.front(), row.best(), row.error, row.uncertainty}) {
            table.add(number);
        }
        table.add(name_of(row.verdict));
        for (const Trend& trend : row.trends) {
            table.add(trend.error);
            table.add(trend.order);
            table.add(name_of(trend.verdict));
        }
        table.end_row();
    }
    table.finish();
}

std::string ConvergenceReport::table_of_runs() const {
    std::vector<Cells> table{{"observable"}};
    for (std::size_t run = 0; run < plan_.runs.size(); ++run) {
        table[0].push_back(fmt::format("run {}", run));
    }
    for (const Row& row : rows_) {
        Cells& cells = table.emplace_back(Cells{row.name});
        for (const double value : row.values) {
            cells.push_back(fmt::format("{:.7g}", value));
        }
    }
    return aligned(table);
}

std::string ConvergenceReport::table_of_errors() const {
    std::vector<Cells> table{{"observable", "run 0", "best", "+/-", "error", "in %"}};
    for (const Resolution& resolution : plan_.refinements.resolutions) {
        table[0].push_back("from " + resolution.name);
    }
    table[0].emplace_back("verdict");
    for (const Row& row : rows_) {
        const double percent = 100 * std::abs(row.error / row.best());
        Cells cells{row.name,
                    fmt::format("{:.7g}", row.values.front()),
                    fmt::format("{:.7g}", row.best()),
                    fmt::format("{:.1g}", row.uncertainty),
                    fmt::format("{:.2g}", row.error),
                    std::isfinite(percent) ? fmt::format("{:.3g}", percent) : ""};
        std::ranges::transform(row.trends, std::back_inserter(cells), describe);
        cells.emplace_back(name_of(row.verdict));
        table.push_back(std::move(cells));
    }
    return aligned(table);
}

std::string ConvergenceReport::text() const {
    std::string text = fmt::format("\nThe final values:\n{}\nThe estimated error of run 0:\n{}",
                                   table_of_runs(), table_of_errors());
    std::set<Verdict> verdicts;
    for (const Row& row : rows_) {
        verdicts.insert(row.verdict);
    }
    for (const Verdict verdict : verdicts) {
        text += fmt::format("\n{}: {}.", name_of(verdict), meaning_of(verdict));
    }
    return text;
}

}  // namespace morphogen
