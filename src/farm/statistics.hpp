#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "farm/outcome.hpp"

namespace morphogen {

/// The mean and spread of a sample. NaN stands for "not defined here", and is left out.
class Moments {
public:
    void add(double value) {
        if (std::isnan(value)) {
            return;
        }
        // Sums about the first value keep their digits, and are exact for counts.
        shift_ = count_++ == 0 ? value : shift_;
        sum_ += value - shift_;
        sum_of_squares_ += (value - shift_) * (value - shift_);
    }

    double count() const { return static_cast<double>(count_); }
    double mean() const { return shift_ + sum_ / count(); }
    /// With n - 1 below the line.
    double deviation() const;
    double standard_error() const { return deviation() / std::sqrt(count()); }

private:
    std::int64_t count_ = 0;
    double shift_ = 0;
    double sum_ = 0;
    double sum_of_squares_ = 0;
};

/// At `levels` from 0 to 1, interpolated as NumPy and R do by default. Reorders `sample`.
std::vector<double> quantiles(std::vector<double>& sample, std::span<const double> levels);

/// The moments of several members' series, time by time.
///
/// The times are those of the first member, and past its end those of the first to last longer. A
/// member that has other times, as with adaptive steps, is interpolated linearly.
class SeriesStatistics {
public:
    struct Row {
        double time = 0;
        std::int64_t members = 0;
        std::vector<Moments> columns;
    };

    explicit SeriesStatistics(std::size_t columns) : columns_(columns) {}

    /// `columns` says where each of the member's observables belongs.
    void add(const Outcome& member, const std::vector<std::size_t>& columns);
    const std::vector<Row>& rows() const { return rows_; }

private:
    std::size_t columns_;
    std::vector<Row> rows_;
};

}  // namespace morphogen
