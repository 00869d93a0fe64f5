// Adaptive population Monte Carlo, after Lenormand, Jabot and Deffuant (2013). The first generation
// is drawn from the prior, which is even over the genes' ranges. The half of a generation that came
// nearest to the data is kept, and the other half is drawn afresh from around it.
//
// What is kept is thus all that ever came within the present threshold. Each has the weight
// prior / (the density of all draws so far), which makes them a sample of the posterior.

#include "optimise/abc_smc.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "optimise/mixture.hpp"

namespace morphogen {
namespace {

constexpr Purpose abc_draws("abc draws");
constexpr Purpose abc_centres("abc centres");

/// Beyond so many, draws about a sample hardly ever fall within all the ranges.
constexpr std::int64_t most_genes = 30;

struct AbcSettings {
    Search search;
    double threshold = 0;
    double least_acceptance = 0;

    std::size_t kept() const { return search.population / 2; }
    std::size_t newcomers() const { return search.population - kept(); }
};

struct Particle {
    /// Settles ties in fitness. If the older won them, the weights would be wrong.
    double lot = 0;
    double draw_density = 0;  ///< summed over all draws so far; 0 until it is needed
};

class AbcSmc : public Optimiser {
public:
    AbcSmc(const AbcSettings& settings, std::uint64_t seed) : settings_(settings), seed_(seed) {}

    Proposal ask(std::int64_t generation) override {
        Proposal proposal{kept_places_, {}};
        std::vector<Particle> next;
        if (generation > 0) {
            mixtures_.push_back(std::make_shared<Mixture>(
                chromosomes_, weights(), Random(seed_, abc_centres, 0, generation)));
        }
        for (const std::size_t place : kept_places_) {
            next.push_back(particles_[place]);
            next.back().draw_density += density_from(*mixtures_.back(), chromosomes_[place]);
        }
        while (std::ssize(next) < settings_.search.population) {
            Random random(seed_, abc_draws, next.size(), generation);
            next.push_back({random.uniform()});
            proposal.newcomers.push_back(generation > 0 ? mixtures_.back()->draw(random)
                                                        : draw_from_prior(random));
        }
        particles_ = std::move(next);
        return proposal;
    }

    void tell(std::span<const Chromosome> chromosomes, std::span<const double> fitness) override {
        chromosomes_.assign(chromosomes.begin(), chromosomes.end());
        const std::size_t old_ones = kept_places_.size();
        kept_places_.resize(fitness.size());
        std::iota(kept_places_.begin(), kept_places_.end(), 0);
        std::ranges::sort(kept_places_, {}, [&](auto place) { return particles_[place].lot; });
        std::ranges::stable_sort(kept_places_, is_fitter,
                                 [&](auto place) { return fitness[place]; });
        kept_places_.resize(settings_.kept());

        weights_.assign(fitness.size(), 0);
        double accepted = 0;
        for (const std::size_t place : kept_places_) {
            if (place >= old_ones) {
                particles_[place].draw_density = density_of_all_draws(chromosomes_[place]);
                ++accepted;
            }
            if (!std::isnan(fitness[place])) {
                weights_[place] = 1 / particles_[place].draw_density;
                threshold_ = 0.0 - fitness[place];
            }
        }
        acceptance_ = accepted / static_cast<double>(fitness.size() - old_ones);
        const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
        for (double& weight : weights_) {
            weight /= total;
        }
        has_failures_ = std::isnan(fitness[kept_places_.back()]);
    }

    std::string reason_to_stop() const override {
        if (!has_failures_ && threshold_ >= 0 && threshold_ <= settings_.threshold) {
            return "all that are kept lie within evolve.threshold of the data";
        }
        return acceptance_ < settings_.least_acceptance
                   ? "the share of new runs that are kept fell below evolve.least_acceptance"
                   : "";
    }

    std::vector<Observable> describe() const override {
        return {{"threshold", threshold_},
                {"acceptance", acceptance_},
                {"effective_samples", effective_samples()}};
    }

    std::vector<double> weights() const override { return weights_; }

    std::vector<std::string> doubts() const override {
        std::vector<std::string> doubts;
        if (reason_to_stop().empty() && acceptance_ > 0.25) {
            doubts.emplace_back(
                "the threshold is still falling quickly, so the posterior has not settled: raise "
                "evolve.generations and --resume. A model without chance never settles, and its "
                "posterior shrinks to a point; see evolve.threshold");
        }
        if (effective_samples() < 50) {
            doubts.push_back(
                fmt::format("the posterior is worth only {:.0f} independent samples; raise "
                            "evolve.population",
                            effective_samples()));
        }
        return doubts;
    }

    std::unique_ptr<Optimiser> clone() const override { return std::make_unique<AbcSmc>(*this); }

private:
    Chromosome draw_from_prior(Random& random) const {
        Chromosome chromosome(settings_.search.genes);
        std::ranges::generate(chromosome, [&] { return random.uniform(); });
        return chromosome;
    }

    double density_from(const Mixture& mixture, const Chromosome& chromosome) const {
        return static_cast<double>(settings_.newcomers()) * mixture.density(chromosome);
    }

    double density_of_all_draws(const Chromosome& chromosome) const {
        auto density = static_cast<double>(settings_.search.population);
        for (const auto& mixture : mixtures_) {
            density += density_from(*mixture, chromosome);
        }
        return density;
    }

    double effective_samples() const { return 1 / squared_length(weights_); }

    AbcSettings settings_;
    std::uint64_t seed_;
    std::vector<std::shared_ptr<const Mixture>> mixtures_;  ///< of each generation after the first

    // Of the present generation.
    std::vector<Particle> particles_;
    std::vector<Chromosome> chromosomes_;
    std::vector<std::size_t> kept_places_;
    std::vector<double> weights_;
    double threshold_ = INFINITY;
    double acceptance_ = 1;
    bool has_failures_ = false;  ///< among those kept
};

}  // namespace

OptimiserRecipe read_abc_smc(const Section& table, const Search& search) {
    table.require(search.population >= 10, "population", "ABC-SMC needs at least 10");
    table.require(search.genes <= most_genes, "gene",
                  fmt::format("ABC-SMC takes at most {} genes", most_genes));
    const AbcSettings settings{
        search,
        table.real("threshold", 0, at_least(0), "",
                   "The distance from the data is minus the fitness. The search ends once all runs "
                   "that are kept lie within this distance."),
        table.real("least_acceptance", 0.05, between(0, 1), "",
                   "It also ends once a smaller share of a generation's new runs is kept.")};
    return {static_cast<std::int64_t>(settings.kept()),
            [settings](std::uint64_t seed) { return std::make_unique<AbcSmc>(settings, seed); }};
}

}  // namespace morphogen
