#include "core/range.hpp"

#include <cmath>

#include "core/text.hpp"

namespace morphogen {

bool Range::contains(double value) const {
    return std::isfinite(value) && (excludes_low ? value > low : value >= low) && value <= high;
}

std::string Range::describe() const {
    std::vector<std::string> bounds;
    if (std::isfinite(low)) {
        bounds.push_back((excludes_low ? "above " : "at least ") + format_number(low));
    }
    if (std::isfinite(high)) {
        bounds.push_back("at most " + format_number(high));
    }
    return joined(bounds, " and ");
}

}  // namespace morphogen
