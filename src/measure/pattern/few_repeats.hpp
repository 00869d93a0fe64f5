#pragma once

#include <fmt/format.h>

#include <optional>
#include <string>

namespace morphogen {

/// With fewer wavelengths than this from side to side, the edges distort the spectrum.
constexpr double fewest_trusted_repeats = 3;

/// The warning for a run that ends with such a pattern, on a domain that is `extent` across.
inline std::optional<std::string> doubt_about_repeats(double wavelength, double extent) {
    if (fewest_trusted_repeats * wavelength <= extent) {
        return std::nullopt;
    }
    return fmt::format(
        "measure.pattern: the last pattern repeats only {:.2g} times across the domain, so its "
        "wavelength may be far off, or be set by the domain's size; try a larger domain",
        extent / wavelength);
}

}  // namespace morphogen
