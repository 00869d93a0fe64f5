#pragma once

#include <cmath>
#include <limits>
#include <vector>

namespace morphogen {

/// The factor from each value to the next, from a least-squares line through their logarithms.
/// NaN if there are fewer than two.
inline double growth_factor(const std::vector<double>& values) {
    if (values.size() < 2) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    double place = -static_cast<double>(values.size() - 1) / 2;
    double covariance = 0;
    double variance = 0;
    for (const double value : values) {
        covariance += place * std::log(value);
        variance += place * place;
        place += 1;
    }
    return std::exp(covariance / variance);
}

}  // namespace morphogen
