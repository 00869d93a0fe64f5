#include "evolve/fit_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "evolve/comparison.hpp"
#include "io/csv_file.hpp"

namespace morphogen {
namespace {

struct WeightedValue {
    double value = 0;
    double weight = 0;
};

double weighted_quantile(const std::vector<WeightedValue>& sorted, double level) {
    for (const auto& [value, weight] : sorted) {
        if ((level -= weight) <= 0) {
            return value;
        }
    }
    return sorted.back().value;
}

}  // namespace

void write_fit_table(const std::filesystem::path& folder, const EvolutionPlan& plan,
                     const Individual& winner, Journal& journal) {
    const auto runs = journal.entries({winner.first_member, winner.first_member + plan.replicates});
    const auto comparison = compare_with(*plan.target, journal.read(runs.front()).names);
    std::vector<Difference> rows = comparison->of(journal.read(runs.front()));
    for (const Journal::Entry& run : runs.subspan(1)) {
        const std::vector<Difference> more = comparison->of(journal.read(run));
        for (std::size_t row = 0; row < rows.size(); ++row) {
            rows[row].simulated += more[row].simulated;
        }
    }
    WholeCsvFile table(folder / "fit.csv", {"time", "observable", "measured", "simulated", "sd"});
    for (const Difference& row : rows) {
        table.add(row.time);
        table.add(row.observable);
        table.add(row.measured);
        table.add(row.simulated / static_cast<double>(runs.size()));
        table.add(row.has_deviation ? row.scale : NAN);
        table.end_row();
    }
    table.finish();
}

void write_posterior_table(const std::filesystem::path& folder, const EvolutionPlan& plan,
                           const Population& population) {
    std::vector<std::string> header{"member"};
    std::ranges::transform(plan.genes, std::back_inserter(header), &KeyRange::key);
    header.insert(header.end(), {"weight", "distance"});
    WholeCsvFile table(folder / "posterior.csv", header);
    const std::vector<double> weights = population.verdict().weights();
    for (std::size_t place = 0; place < weights.size(); ++place) {
        const Individual& individual = population.individuals()[place];
        if (weights[place] == 0) {
            continue;
        }
        table.add(static_cast<double>(individual.first_member));
        for (std::size_t gene = 0; gene < plan.genes.size(); ++gene) {
            table.add(plan.genes[gene].at(individual.chromosome[gene]));
        }
        table.add(weights[place]);
        table.add(0.0 - individual.fitness());
        table.end_row();
    }
    table.finish();
}

std::vector<std::string> describe_posterior(const EvolutionPlan& plan,
                                            const Population& population) {
    const std::vector<double> weights = population.verdict().weights();
    std::vector<std::string> lines;
    for (std::size_t gene = 0; gene < plan.genes.size(); ++gene) {
        std::vector<WeightedValue> sample;
        double mean = 0;
        for (std::size_t place = 0; place < weights.size(); ++place) {
            const double position = population.individuals()[place].chromosome[gene];
            sample.push_back({plan.genes[gene].at(position), weights[place]});
            mean += sample.back().value * weights[place];
        }
        std::ranges::sort(sample, {}, &WeightedValue::value);
        lines.push_back(fmt::format("  {}: mean {:.4g}, 95% from {:.4g} to {:.4g}",
                                    plan.genes[gene].key, mean, weighted_quantile(sample, 0.025),
                                    weighted_quantile(sample, 0.975)));
    }
    return lines;
}

bool is_piled_at_an_end(std::size_t gene, const Population& population) {
    const std::vector<double> weights = population.verdict().weights();
    double mean = 0;
    double mean_square = 0;
    for (std::size_t place = 0; place < weights.size(); ++place) {
        const double position = population.individuals()[place].chromosome[gene];
        mean += weights[place] * position;
        mean_square += weights[place] * position * position;
    }
    // An exponential's mean is 1 standard deviation from its end, half a bell's 1.3, and a flat
    // distribution's 1.7.
    const double gap = std::min(mean, 1 - mean);
    return gap < 0.25 && gap < 1.5 * std::sqrt(mean_square - mean * mean);
}

}  // namespace morphogen
