#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "evolve/target.hpp"
#include "farm/outcome.hpp"

namespace morphogen {

/// One measurement beside a run's value for it.
struct Difference {
    double time = 0;
    std::string_view observable;
    double measured = 0;
    double simulated = 0;
    double scale = 1;            ///< what the difference is divided by
    bool has_deviation = false;  ///< whether that is the measurement's standard deviation
};

/// Sets runs beside a target.
class Comparison {
public:
    virtual ~Comparison() = default;

    /// Throws RunError if the run has no value for a measurement.
    virtual std::vector<Difference> of(const Outcome& run) const = 0;
    /// The root mean square of the scaled differences.
    double misfit(const Outcome& run) const;
};

/// For runs whose observables have these names. Throws InputError if they do not suit the target.
std::unique_ptr<Comparison> compare_with(const Target& target,
                                         const std::vector<std::string>& names);

std::unique_ptr<Comparison> compare_with_table(const Target& target,
                                               const std::vector<std::string>& names);
std::unique_ptr<Comparison> compare_with_picture(const Target& target,
                                                 const std::vector<std::string>& names);

}  // namespace morphogen
