#pragma once

#include <limits>
#include <string>

namespace morphogen {

/// The values that a numeric parameter may take. NaN and infinity are in no range.
struct Range {
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();
    bool excludes_low = false;

    bool contains(double value) const;
    /// For example "at least 0"; empty if any number will do.
    std::string describe() const;
};

constexpr Range any_number{};
constexpr Range at_least(double low) {
    return {.low = low};
}
constexpr Range above(double low) {
    return {.low = low, .excludes_low = true};
}
constexpr Range between(double low, double high) {
    return {.low = low, .high = high};
}

}  // namespace morphogen
