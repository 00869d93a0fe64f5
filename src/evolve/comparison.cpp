#include "evolve/comparison.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {

double Comparison::misfit(const Outcome& run) const {
    const std::vector<Difference> differences = of(run);
    double sum = 0;
    for (const Difference& one : differences) {
        if (!std::isfinite(one.simulated)) {
            throw RunError(fmt::format("{} is {} at time {}, where it was measured", one.observable,
                                       format_number(one.simulated), format_number(one.time)));
        }
        sum += std::pow((one.simulated - one.measured) / one.scale, 2);
    }
    return std::sqrt(sum / static_cast<double>(differences.size()));
}

std::unique_ptr<Comparison> compare_with(const Target& target,
                                         const std::vector<std::string>& names) {
    return target.picture ? compare_with_picture(target, names) : compare_with_table(target, names);
}

}  // namespace morphogen
