#include "evolve/target.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "core/error.hpp"
#include "core/random.hpp"
#include "data/file_bytes.hpp"
#include "data/picture.hpp"

namespace morphogen {
namespace {

std::string_view without_path(std::string_view message, const std::string& path) {
    return message.substr(message.starts_with(path + ": ") ? path.size() + 2 : 0);
}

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

/// Its wavelength is rounded, since the last digits may differ between machines.
std::int64_t checksum_of(const PicturePattern& picture) {
    const PatternMeasures& found = picture.measures;
    return checksum_of(
        Measurements{{1.0 * picture.columns, 1.0 * picture.rows, static_cast<double>(found.spots),
                      static_cast<double>(found.holes), static_cast<float>(found.wavelength)},
                     {}});
}

}  // namespace

TargetSettings::TargetSettings(const Section& table)
    : path(table.file("data",
                      "This is a CSV file of measurements, with a column `time` and columns named "
                      "like observables, or a picture of the pattern to end with. The fitness can "
                      "then use the `misfit`.")),
      origin(fmt::format("{}: {}", table.origin("data"), path)) {
    for (const Value& column : table.values(
             "columns", "Only these columns of the data are fitted. If it is left out, all are.")) {
        const auto* name = std::get_if<std::string>(&column.content);
        table.require(name != nullptr, "columns", "must be a list of names in quotes");
        columns.push_back(name != nullptr ? *name : "");
    }
    table.require(columns.empty() || !path.empty(), "columns", "needs evolve.data");
    pixel_size = table.optional_real(
        "pixel_size", above(0), "length",
        "A pixel of a picture is this long in the model. If it is left out, the picture shows as "
        "much area as the domain has at the end.");
    checksum = table.optional_integer(
        "data_checksum", at_least(0), "",
        "The program writes this into the stored input, so that a fit is never resumed with other "
        "data.");
}

Target::Target(const TargetSettings& settings)
    : wanted(settings.columns), pixel_size(settings.pixel_size), origin(settings.origin) {
    try {
        if (is_picture(settings.path)) {
            picture = measure_picture(settings.path);
            measured.warnings = picture->warnings;
        } else {
            measured = parse_measurements(read_file_bytes(settings.path), wanted);
        }
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", origin, without_path(error.what(), settings.path)));
    }
    for (std::string& warning : measured.warnings) {
        warning = fmt::format("{}: {}", origin, without_path(warning, settings.path));
    }
    if (picture && picture->measures.shape == PatternShape::uniform) {
        throw InputError(origin + ": the picture shows no pattern; see `morphogen measure`");
    }
    if (!picture && pixel_size) {
        throw InputError(origin + ": it is no picture, so leave out evolve.pixel_size");
    }
    checksum = picture ? checksum_of(*picture) : checksum_of(measured);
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
