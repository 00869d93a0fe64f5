#include "pde/steppers/source_survey.hpp"

#include <cmath>

#include "pde/column_math.hpp"

namespace morphogen {
namespace {

/// Judges the Jacobian at each node by its pairs of species, which needs no common unit.
class PairBounds {
public:
    explicit PairBounds(int species_count)
        : stiffness(species_count, block_length), growth(species_count, block_length) {}

    void find(const SpeciesColumns& jacobian, int nodes) {
        const int count = growth.count();
        for (int species = 0; species < count; ++species) {
            const double* own = jacobian[species * (count + 1)];
            std::transform(own, own + nodes, stiffness[species],
                           [](double slope) { return (std::abs(slope) - slope) / 2; });
            std::copy_n(own, nodes, growth[species]);
        }
        for (int first = 0; first < count; ++first) {
            for (int second = 0; second < first; ++second) {
                add_pair(jacobian, first, second, nodes);
            }
        }
    }

    SpeciesColumns stiffness;
    SpeciesColumns growth;

private:
    void add_pair(const SpeciesColumns& jacobian, int first, int second, int nodes) {
        const int count = growth.count();
        const double* there = jacobian[first * count + second];
        const double* back = jacobian[second * count + first];
        std::transform(there, there + nodes, back, loops_.begin(), std::multiplies());
        for (const int species : {first, second}) {
            std::transform(loops_.begin(), loops_.begin() + nodes, stiffness[species],
                           stiffness[species],
                           [](double loop, double sum) { return sum + std::sqrt(std::abs(loop)); });
        }
        if (!(extremes_of(loops_.data(), nodes).high > 0)) {
            return;
        }
        // Two species that promote each other, or repress each other, can grow together.
        const double* of_first = jacobian[first * (count + 1)];
        const double* of_second = jacobian[second * (count + 1)];
        for (int at = 0; at < nodes; ++at) {
            if (loops_[at] > 0) {
                const double half_gap = (of_first[at] - of_second[at]) / 2;
                const double together =
                    of_second[at] + half_gap + std::sqrt(half_gap * half_gap + loops_[at]);
                growth[first][at] = std::max(growth[first][at], together);
                growth[second][at] = std::max(growth[second][at], together);
            }
        }
    }

    AlignedVector loops_ = AlignedVector(block_length);
};

/// How fast a value leaves zero or a bound, relative to its distance; 0 unless it is `near`.
double rate_of_leaving(double value, double rate, Interval bounds, double near) {
    const double distance = rate > 0
                                ? value - (value >= 0 ? std::max(bounds.low, 0.0) : bounds.low)
                                : (value <= 0 ? std::min(bounds.high, 0.0) : bounds.high) - value;
    return distance < near && rate != 0 ? std::abs(rate) / std::max(distance, 0.0) : 0;
}

}  // namespace

SourceSurvey survey_sources(Sources& sources, const Transport& transport, const Ranges& ranges,
                            double time, const SpeciesColumns& values,
                            const SpeciesColumns& rates) {
    const Domain& domain = transport.domain();
    std::vector<double> floors(values.count());
    for (int species = 0; species < values.count(); ++species) {
        floors[species] = nearest_to_zero * ranges.size(species);
    }
    PairBounds pairs(values.count());
    std::vector<double> strengths(transport.has_flows() ? values.count() * values.count() : 0);
    std::array<double, 3> largest{};
    auto& [stiffness, possible_growth, seed_growth] = largest;
    for (const NodeBlock block : blocks_of(domain.mesh().owned_nodes)) {
        sources.look_at(domain, time, values, block, ranges.bounds());
        sources.keep_off_zero(ranges.bounds(), floors);
        const SpeciesColumns& derivatives = sources.derivatives();
        pairs.find(derivatives, block.count);
        for (int entry = 0; entry < std::ssize(strengths); ++entry) {
            const auto [low, high] = extremes_of(derivatives[entry], block.count);
            strengths[entry] = std::max({strengths[entry], -low, high});
        }
        for (int species = 0; species < values.count(); ++species) {
            double* growth = pairs.growth[species];
            transport.clear_fixed(species, block, growth);
            const double fastest = extremes_of(growth, block.count).high;
            stiffness =
                std::max(stiffness, extremes_of(pairs.stiffness[species], block.count).high);
            possible_growth = std::max(possible_growth, fastest);
            const double near = 0.01 * ranges.size(species);
            for (int at = 0; at < block.count && fastest > seed_growth; ++at) {
                if (const int node = block.first + at; growth[at] > seed_growth) {
                    const double leaving =
                        rate_of_leaving(values[species][node], rates[species][node],
                                        ranges.bounds()[species], near);
                    seed_growth = std::max(seed_growth, std::min(growth[at], leaving));
                }
            }
        }
    }
    domain.mesh().ranks.max_each<double>(largest);
    if (!strengths.empty()) {
        domain.mesh().ranks.max_each<double>(strengths);
    }
    return {stiffness, possible_growth, seed_growth, strengths};
}

}  // namespace morphogen
