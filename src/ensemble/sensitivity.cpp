// Sobol indices, by the estimators that Saltelli et al. (2010) recommend. With f less its mean, and
// M the point A with B's value of one key:
//
//     first order = mean( f(B) (f(M) - f(A)) ) / variance
//     total       = mean( (f(M) - f(A))^2 / 2 ) / variance

#include "ensemble/sensitivity.hpp"

#include <algorithm>
#include <cmath>

#include "core/moments.hpp"
#include "io/csv_file.hpp"

namespace morphogen {
namespace {

using Numbers = std::vector<double>;

struct Estimate {
    double value = NAN;
    double margin = NAN;  ///< half of its 95% confidence interval
};

/// The ratio of two means. Its margin is that of independent samples, which are less even than
/// ours.
Estimate ratio_of_means(const Numbers& above, const Numbers& below) {
    Moments numerator;
    Moments denominator;
    for (std::size_t sample = 0; sample < above.size(); ++sample) {
        numerator.add(above[sample]);
        denominator.add(below[sample]);
    }
    const double ratio = numerator.mean() / denominator.mean();
    Moments residuals;
    for (std::size_t sample = 0; sample < above.size(); ++sample) {
        residuals.add(above[sample] - ratio * below[sample]);
    }
    return {ratio, 1.96 * residuals.standard_error() / denominator.mean()};
}

/// For each observable and point, the mean of its replicates; NaN unless all of them have a value.
std::vector<Numbers> final_values(const EnsemblePlan& plan, Journal& journal,
                                  const std::vector<std::string>& names) {
    std::vector<Numbers> means(names.size(), Numbers(plan.points()));
    std::vector<std::int64_t> runs(plan.points());
    for (const Journal::Entry& entry : journal.entries()) {
        const Outcome& outcome = journal.read(entry, Outcome::Rows::last);
        if (outcome.names != names) {
            continue;
        }
        const std::int64_t point = plan.point_of(entry.member);
        ++runs[point];
        for (std::size_t column = 0; column < names.size(); ++column) {
            means[column][point] += outcome.final_values()[column];
        }
    }
    for (Numbers& column : means) {
        for (std::int64_t point = 0; point < plan.points(); ++point) {
            column[point] = runs[point] == plan.replicates
                                ? column[point] / static_cast<double>(plan.replicates)
                                : NAN;
        }
    }
    return means;
}

/// One observable at the points of the samples that are whole.
class WholeSamples {
public:
    WholeSamples(const Numbers& values, std::size_t points_per_sample) {
        Moments moments;
        for (std::size_t first = 0; first < values.size(); first += points_per_sample) {
            const auto sample = std::span(values).subspan(first, points_per_sample);
            if (std::ranges::all_of(sample, [](double value) { return std::isfinite(value); })) {
                samples_.push_back(sample);
                moments.add(sample[Sampling::a]);
                moments.add(sample[Sampling::b]);
            }
        }
        mean_ = moments.mean();
        // What varies by rounding alone has no causes to share out.
        varies_ = samples_.size() > 1 && moments.deviation() > 1e-12 * std::abs(mean_);
    }

    std::int64_t count() const { return std::ssize(samples_); }
    bool varies() const { return varies_; }

    /// The first-order and the total index.
    std::array<Estimate, 2> indices_of(std::size_t key) const {
        if (!varies_) {
            return {};
        }
        Numbers first_order;
        Numbers total;
        Numbers variance;
        for (const std::span<const double> sample : samples_) {
            const double at_a = sample[Sampling::a] - mean_;
            const double at_b = sample[Sampling::b] - mean_;
            const double change = sample[Sampling::first_mixed + key] - sample[Sampling::a];
            first_order.push_back(at_b * change);
            total.push_back(change * change / 2);
            variance.push_back((at_a * at_a + at_b * at_b) / 2);
        }
        return {ratio_of_means(first_order, variance), ratio_of_means(total, variance)};
    }

private:
    std::vector<std::span<const double>> samples_;
    double mean_ = 0;
    bool varies_ = false;
};

}  // namespace

std::vector<std::string> write_sensitivity_table(const std::filesystem::path& folder,
                                                 const EnsemblePlan& plan, Journal& journal) {
    const std::vector<std::string> names = journal.names();
    const std::vector<Numbers> values = final_values(plan, journal, names);
    WholeCsvFile table(folder / "sensitivity.csv",
                       {"observable", "key", "first_order", "total", "first_order_low",
                        "first_order_high", "total_low", "total_high", "samples"});
    std::vector<std::string> incomplete;
    for (std::size_t column = 0; column < names.size(); ++column) {
        const WholeSamples samples(values[column], plan.sampling.points_per_sample());
        if (samples.varies() && samples.count() < plan.sampling.samples()) {
            incomplete.push_back(names[column]);
        }
        for (std::size_t key = 0; key < plan.axes.size(); ++key) {
            const auto [first, total] = samples.indices_of(key);
            table.add(names[column]);
            table.add(plan.axes[key].range.key);
            for (const double number :
                 {first.value, total.value, first.value - first.margin, first.value + first.margin,
                  total.value - total.margin, total.value + total.margin,
                  static_cast<double>(samples.count())}) {
                table.add(number);
            }
            table.end_row();
        }
    }
    table.finish();
    return incomplete;
}

}  // namespace morphogen
