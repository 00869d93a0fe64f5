#pragma once

#include <span>
#include <string>
#include <vector>

#include "evolve/target.hpp"
#include "farm/outcome.hpp"

namespace morphogen {

/// How far a run is from the measurements: the root mean square of the differences, each divided
/// by its measurement's standard deviation. Where none is given, the column's own root mean square
/// stands in, so that columns in different units count alike.
class Misfit {
public:
    struct Datum {
        double time = 0;
        std::size_t observable = 0;
        double value = 0;
        double scale = 1;
        bool has_deviation = false;  ///< whether the scale is one
    };

    /// Finds the target's columns among the observables' names. Throws InputError.
    Misfit(const Target& target, std::vector<std::string> names);

    const std::vector<Datum>& data() const { return data_; }
    const std::string& name_of(const Datum& datum) const { return names_[datum.observable]; }

    // These throw RunError if the run has no value for a measurement.
    /// The run's value for each datum.
    std::vector<double> simulated(const Outcome& run) const;
    double of(const Outcome& run) const;

private:
    void add_column(const Target& target, const Measurements::Column& column,
                    const Measurements::Column* deviations);

    std::vector<std::string> names_;
    std::vector<Datum> data_;
};

}  // namespace morphogen
