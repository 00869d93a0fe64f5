#include "evolve/target.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "core/error.hpp"
#include "core/random.hpp"
#include "data/file_bytes.hpp"

namespace morphogen {
namespace {

/// Of the numbers alone, so that a file may be saved again in another form.
std::int64_t checksum_of(const Measurements& measured) {
    std::uint64_t digest = 0;
    const auto add = [&](const std::vector<double>& numbers, Purpose name) {
        for (const double number : numbers) {
            digest = Random(digest, name, std::bit_cast<std::uint64_t>(number)).bits();
        }
    };
    add(measured.times, Purpose("time"));
    for (const Measurements::Column& column : measured.columns) {
        add(column.values, Purpose(column.name));
    }
    return static_cast<std::int64_t>(digest >> 24U);
}

}  // namespace

TargetSettings::TargetSettings(const Section& table)
    : path(table.file("data",
                      "This is a CSV file of measurements, with a column `time` and columns named "
                      "like observables. The fitness can then use their `misfit`.")),
      origin(fmt::format("{}: {}", table.origin("data"), path)) {
    for (const Value& column : table.values(
             "columns", "Only these columns of the data are fitted. If it is left out, all are.")) {
        const auto* name = std::get_if<std::string>(&column.content);
        table.require(name != nullptr, "columns", "must be a list of names in quotes");
        columns.push_back(name != nullptr ? *name : "");
    }
    table.require(columns.empty() || !path.empty(), "columns", "needs evolve.data");
    checksum = table.optional_integer(
        "data_checksum", at_least(0), "",
        "The program writes this into the stored input, so that a fit is never resumed with other "
        "data.");
}

Target::Target(const TargetSettings& settings) : wanted(settings.columns), origin(settings.origin) {
    try {
        measured = parse_measurements(read_file_bytes(settings.path), wanted);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", origin, error.what()));
    }
    checksum = checksum_of(measured);
    if (settings.checksum.value_or(checksum) != checksum) {
        throw InputError(origin +
                         ": these are not the data that the fit began with; restore them, or start "
                         "a new fit from an input without evolve.data_checksum");
    }
}

std::vector<double> Target::distinct_times() const {
    std::vector<double> times = measured.times;
    std::ranges::sort(times);
    times.erase(std::unique(times.begin(), times.end()), times.end());
    return times;
}

}  // namespace morphogen
