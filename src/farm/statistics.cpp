#include "farm/statistics.hpp"

#include <algorithm>

namespace morphogen {

double Moments::deviation() const {
    if (count_ < 2) {
        return NAN;
    }
    return std::sqrt(std::max(0.0, sum_of_squares_ - sum_ * sum_ / count()) / (count() - 1));
}

std::vector<double> quantiles(std::vector<double>& sample, std::span<const double> levels) {
    std::vector<double> found(levels.size(), NAN);
    auto unsorted = sample.begin();
    for (std::size_t index = 0; index < levels.size() && !sample.empty(); ++index) {
        const double place = levels[index] * static_cast<double>(sample.size() - 1);
        const auto below = sample.begin() + static_cast<std::ptrdiff_t>(place);
        std::nth_element(unsorted, below, sample.end());
        unsorted = below;
        const double share = place - std::floor(place);
        const double above = share > 0 ? *std::min_element(below + 1, sample.end()) : *below;
        found[index] = std::lerp(*below, above, share);
    }
    return found;
}

void SeriesStatistics::add(const Outcome& member, const std::vector<std::size_t>& columns) {
    const std::size_t count = member.row_count();
    for (std::size_t row = 0; row < count; ++row) {
        if (rows_.empty() || member.time(row) > rows_.back().time) {
            rows_.push_back({member.time(row), 0, std::vector<Moments>(columns_)});
        }
    }
    std::size_t next = 0;
    for (Row& row : rows_) {
        while (next < count && member.time(next) < row.time) {
            ++next;
        }
        if (next == count) {
            return;
        }
        ++row.members;
        const auto after = member.values(next);
        const bool is_exact = next == 0 || member.time(next) == row.time;
        for (std::size_t index = 0; index < columns.size(); ++index) {
            double value = after[index];
            if (!is_exact) {
                const double start = member.time(next - 1);
                value = std::lerp(member.values(next - 1)[index], value,
                                  (row.time - start) / (member.time(next) - start));
            }
            row.columns[columns[index]].add(value);
        }
    }
}

}  // namespace morphogen
