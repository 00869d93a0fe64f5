#include "pde/steppers/step_judge.hpp"

#include <numeric>
#include <utility>

#include "pde/column_math.hpp"

namespace morphogen {
namespace {

/// A share of the time that is not far above its rounding error.
constexpr double instant = 1e-11;

}  // namespace

StepJudge::StepJudge(const Problem& problem, Sources& sources, Ranges& ranges, double small_share)
    : problem_(problem),
      sources_(sources),
      ranges_(ranges),
      small_share_(small_share),
      blocks_(blocks_of(problem.mesh().owned_nodes)),
      floors_(problem.species_count()),
      cuts_(block_length),
      gains_(problem.equations.has_flows() ? problem.species_count() : 0) {}

void StepJudge::survey_rounding(double time, const SpeciesColumns& values,
                                const SpeciesColumns& rates) {
    constexpr double margin = 16;
    const int count = values.count();
    std::vector<double> largest(3 * count);
    const std::span of_sources(&largest[0], count);
    const std::span of_dirichlet(&largest[count], count);
    const std::span fastest(&largest[2 * count], count);
    for (const NodeBlock block : blocks_) {
        sources_.look_at(problem_.domain(), time, values, block, ranges_.bounds());
        const SpeciesColumns& errors = sources_.rounding_errors();
        for (int species = 0; species < count; ++species) {
            const auto [low, high] = extremes_of(rates[species] + block.first, block.count);
            fastest[species] = std::max({fastest[species], -low, high});
            of_sources[species] =
                std::max(of_sources[species], extremes_of(errors[species], block.count).high);
        }
    }
    for (int species = 0; species < count; ++species) {
        of_dirichlet[species] = problem_.dirichlet.rounding_error(species, problem_.domain(), time);
    }
    problem_.mesh().ranks.max_each<double>(largest);
    rounding_.resize(count);
    for (int species = 0; species < count; ++species) {
        rounding_[species] = {margin * of_sources[species], margin * of_dirichlet[species]};
        // Time is rounded too. A species cannot be known to less than it gains in an instant.
        ranges_.expect_size(
            species, std::isfinite(fastest[species]) ? instant * time * fastest[species] : 0);
    }
}

void StepJudge::start(const StepSpan& step, double tolerance) {
    constexpr double untested = 1e250;
    time_ = step.end;
    duration_ = step.end - step.start;
    tolerance_ = tolerance;
    findings_.assign(floors_.size() * findings_per_species + 1, 0);
    for (int species = 0; species < std::ssize(floors_); ++species) {
        // However short a step is, its error may be as large as a value that starts from nothing
        // or ends in it.
        const double size = !step.is_brief ? ranges_.size(species)
                            : ranges_.is_absent(species)
                                ? untested
                                : std::max(ranges_.greatest_size(species), ranges_.size(species));
        floors_[species] =
            (ranges_.keeps_sign(species) ? small_share_ : 1) * size +
            (duration_ * rounding_[species].of_source + rounding_[species].of_dirichlet_values) /
                tolerance;
    }
}

void StepJudge::impose_dirichlet_values(SpeciesColumns& values) {
    problem_.dirichlet.for_each(
        problem_.domain(), time_, [&](const DirichletCondition& condition, int node, double value) {
            const int species = condition.species;
            const auto [low, high] = ranges_.bounds()[species];
            values[species][node] = value;
            const double slack = ranges_.slack(species) + rounding_[species].of_dirichlet_values;
            if (value < low - slack || value > high + slack) {
                found(species, value < low ? pushed_below : pushed_above) = 1;
            }
            error() = std::isfinite(value) ? error() : INFINITY;
        });
}

void StepJudge::clip(SpeciesColumns& values, double leniency) {
    impose_dirichlet_values(values);
    for (const NodeBlock block : blocks_) {
        outside_.clear();
        for (int species = 0; species < values.count(); ++species) {
            const auto [lowest, highest] = extremes_of(values[species] + block.first, block.count);
            const auto [low, high] = ranges_.bounds()[species];
            found(species, size) =
                std::max({found(species, size), -std::max(lowest, low), std::min(highest, high)});
            if (lowest < low || highest > high) {
                outside_.push_back(species);
            }
        }
        if (outside_.empty()) {
            continue;
        }
        sources_.look_at(problem_.domain(), time_, values, block, ranges_.bounds());
        const SpeciesColumns& at_bounds = sources_.rates();
        for (const int species : outside_) {
            cut_back(species, values[species] + block.first, at_bounds[species], block.count,
                     leniency);
            note_gain(species, block);
        }
    }
    take_back_gains(values);
}

void StepJudge::note_gain(int species, NodeBlock block) {
    if (!gains_.empty()) {
        gains_[species] -=
            std::inner_product(cuts_.begin(), cuts_.begin() + block.count,
                               problem_.node_sizes(species).begin() + block.first, 0.0);
    }
}

/// With flows a species is bounded by zero or not at all, so scaling it keeps it within its bounds.
void StepJudge::take_back_gains(SpeciesColumns& values) {
    if (gains_.empty()) {
        return;
    }
    const Communicator& ranks = problem_.mesh().ranks;
    const int count = values.count();
    ranks.sum_each<double>(gains_);
    for (int species = 0; species < count; ++species) {
        const double gain = std::exchange(gains_[species], 0);
        if (gain == 0) {
            continue;
        }
        const std::span<const double> sizes = problem_.node_sizes(species);
        const auto is_free = [&](int node) {
            return problem_.dirichlet.mask()[node * count + species] == 0;
        };
        double amount = 0;
        for (int node = 0; node < std::ssize(sizes); ++node) {
            amount += is_free(node) ? sizes[node] * values[species][node] : 0;
        }
        amount = ranks.sum(amount);
        const double factor = std::abs(gain) < std::abs(amount) ? 1 - gain / amount : 1;
        for (int node = 0; node < std::ssize(sizes); ++node) {
            values[species][node] *= is_free(node) ? factor : 1;
        }
    }
}

void StepJudge::cut_back(int species, double* values, const double* sources, int count,
                         double leniency) {
    const Interval bounds = ranges_.bounds()[species];
    std::copy_n(values, padded(count), cuts_.begin());
    clamp_column(values, bounds, count, values);
    for (int at = 0; at < padded(count); ++at) {
        cuts_[at] -= values[at];
    }
    error() = std::max(error(), largest_ratio(cuts_.data(), values, floors_[species], count) /
                                    (tolerance_ * leniency));

    const auto rounding_at = [&](double bound) {
        return rounding_[species].of_source + 1e-14 * std::abs(bound) / duration_;
    };
    const Interval pushes = rates_at_cuts(cuts_.data(), sources, count);
    if (-pushes.low > rounding_at(bounds.low)) {
        found(species, pushed_below) = 1;
    }
    if (pushes.high > rounding_at(bounds.high)) {
        found(species, pushed_above) = 1;
    }
}

void StepJudge::count_errors(const double* errors, const double* values, int species, int count) {
    error() =
        std::max(error(), largest_ratio(errors, values, floors_[species], count) / tolerance_);
}

StepJudge::Verdict StepJudge::conclude() {
    problem_.mesh().ranks.max_each<double>(findings_);
    Verdict verdict{error(), false};
    // The values of an inaccurate step prove nothing about the bounds, unless no step is shorter.
    const bool is_proof =
        verdict.error <= 1 || (duration_ <= instant * time_ && std::isfinite(verdict.error));
    for (int species = 0; species < std::ssize(floors_) && is_proof; ++species) {
        if (found(species, pushed_below) != 0) {
            ranges_.lower_bound_gives_way(species);
            verdict.bounds_gave_way = true;
        }
        if (found(species, pushed_above) != 0) {
            ranges_.upper_bound_gives_way(species);
            verdict.bounds_gave_way = true;
        }
    }
    for (int species = 0; species < std::ssize(floors_) && verdict.is_accepted(); ++species) {
        ranges_.note_size(species, found(species, size));
    }
    return verdict;
}

}  // namespace morphogen
