#pragma once

#include <cstdint>

namespace morphogen::patterns {

// Sums of whole numbers do not depend on the order of their terms, and so not on the rank count.
// The sizes of all terms together must stay below 128.

constexpr double fixed_point_one = 0x1p56;

inline std::int64_t to_fixed_point(double term) {
    return static_cast<std::int64_t>(term * fixed_point_one);
}
inline double from_fixed_point(std::int64_t sum) {
    return static_cast<double>(sum) / fixed_point_one;
}

}  // namespace morphogen::patterns
