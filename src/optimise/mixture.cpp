#include "optimise/mixture.hpp"

#include <algorithm>
#include <numbers>

namespace morphogen {
namespace {

/// More would cost time at every density, and the mixture is smooth with so many.
constexpr std::size_t most_centres = 500;
/// These find the share that is cut off, to about 1%.
constexpr int trial_draws = 10'000;

/// Twice the sample's own, so that its tails are drawn often and get no outsize weights.
std::vector<double> wide_covariance_of(std::span<const Chromosome> sample,
                                       std::span<const double> weights) {
    const std::size_t genes = sample.front().size();
    std::vector<double> mean(genes);
    for (std::size_t place = 0; place < sample.size(); ++place) {
        add_scaled(mean, weights[place], sample[place]);
    }
    std::vector<double> covariance(genes * genes);
    for (std::size_t place = 0; place < sample.size(); ++place) {
        std::vector<double> offset = sample[place];
        add_scaled(offset, -1, mean);
        add_outer_product(covariance, 2 * weights[place], offset);
    }
    // Fewer points than genes lie in a plane, which the draws must be able to leave.
    const bool is_flat = std::ranges::count_if(weights, [](double weight) { return weight > 0; }) <=
                         static_cast<std::ptrdiff_t>(genes);
    for (std::size_t gene = 0; is_flat && gene < genes; ++gene) {
        covariance[gene * genes + gene] += 0.01;
    }
    return covariance;
}

bool is_in_range(const Chromosome& chromosome) {
    return std::ranges::all_of(chromosome, [](double gene) { return gene >= 0 && gene <= 1; });
}

}  // namespace

Mixture::Mixture(std::span<const Chromosome> sample, std::span<const double> weights, Random random)
    : shape_(wide_covariance_of(sample, weights)) {
    const auto count = static_cast<double>(std::min(sample.size(), most_centres));
    double owed = random.uniform();
    for (std::size_t place = 0; place < sample.size(); ++place) {
        for (owed += count * weights[place]; owed >= 1; owed -= 1) {
            centres_.push_back(shape_.to_sphere(sample[place]));
        }
    }
    double within = 1;
    for (int trial = 0; trial < trial_draws; ++trial) {
        within += is_in_range(draw_anywhere(random)) ? 1 : 0;
    }
    const auto genes = static_cast<double>(sample.front().size());
    log_peak_ = -genes / 2 * std::log(2 * std::numbers::pi) - shape_.log_volume() -
                std::log(static_cast<double>(centres_.size()) * within / (trial_draws + 1));
}

Chromosome Mixture::draw_anywhere(Random& random) const {
    std::vector<double> place = centres_[random.below(centres_.size())];
    for (double& coordinate : place) {
        coordinate += random.normal();
    }
    return shape_.from_sphere(place);
}

Chromosome Mixture::draw(Random& random) const {
    Chromosome chromosome = draw_anywhere(random);
    while (!is_in_range(chromosome)) {
        chromosome = draw_anywhere(random);
    }
    return chromosome;
}

double Mixture::density(const Chromosome& chromosome) const {
    const std::vector<double> place = shape_.to_sphere(chromosome);
    double sum = 0;
    for (const std::vector<double>& centre : centres_) {
        double squared = 0;
        for (std::size_t gene = 0; gene < place.size(); ++gene) {
            squared += (place[gene] - centre[gene]) * (place[gene] - centre[gene]);
        }
        sum += std::exp(log_peak_ - squared / 2);
    }
    return sum;
}

}  // namespace morphogen
