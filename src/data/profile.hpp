#pragma once

#include <string>
#include <vector>

namespace morphogen {

/// Values measured along x.
struct Profile {
    struct Sample {
        double x = 0;
        double value = 0;
    };
    std::vector<Sample> samples;  ///< in order of x

    /// Linear between the samples, and constant beyond the ends.
    double at(double x) const;
};

/// Reads two columns, x and the value, as a spreadsheet saves them in any language. The InputError
/// that it may throw has only the line and the cause.
Profile parse_profile(const std::string& bytes);

}  // namespace morphogen
