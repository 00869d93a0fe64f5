#pragma once

#include <string>
#include <vector>

namespace morphogen {

/// Named quantities, measured at some times.
struct Measurements {
    struct Column {
        std::string name;
        std::vector<double> values;  ///< one for each time; NaN where nothing was measured
    };

    std::vector<double> times;  ///< in any order, and perhaps repeated
    std::vector<Column> columns;
    std::vector<std::string> warnings{};
};

/// Reads a column `time` and others, as a spreadsheet saves them in any language. If there are
/// `wanted` names, other columns are passed over, but for their own NAME_sd. The InputError that it
/// may throw has only the line and the cause.
Measurements parse_measurements(const std::string& bytes, const std::vector<std::string>& wanted);

}  // namespace morphogen
