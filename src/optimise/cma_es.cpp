// CMA-ES with negative weights, after Hansen (2016). Each generation is drawn from a normal
// distribution. Its mean then moves towards the fitter half, its covariance lengthens along the
// steps that did well and shortens along those that did badly, and its overall size grows if
// successive moves point the same way. The steps of a generation are drawn at right angles to each
// other, after Wang, Emmerich and Bäck (2019), so that none repeats another.

#include "optimise/cma_es.hpp"

#include <algorithm>
#include <numeric>

#include "core/random.hpp"
#include "optimise/ellipsoid.hpp"

namespace morphogen {
namespace {

using Numbers = std::vector<double>;

constexpr Purpose cma_steps("cma steps");

/// How much each generation changes the distribution.
struct LearningRates {
    explicit LearningRates(const Search& search);

    Numbers weights;      ///< from the fittest on; those of the fitter half add up to 1
    double parents;       ///< the effective number of that half
    double size_path;     ///< Hansen's c_sigma
    double size_damping;  ///< d_sigma
    double shape_path;    ///< c_c
    double from_path;     ///< c_1
    double from_steps;    ///< c_mu
};

double sum_of(std::span<const double> numbers) {
    return std::accumulate(numbers.begin(), numbers.end(), 0.0);
}

double effective_count(std::span<const double> weights) {
    return std::pow(sum_of(weights), 2) / squared_length(weights);
}

LearningRates::LearningRates(const Search& search) : weights(search.population) {
    const auto genes = static_cast<double>(search.genes);
    for (std::size_t rank = 0; rank < weights.size(); ++rank) {
        weights[rank] = std::log((static_cast<double>(weights.size()) + 1) / 2 /
                                 (static_cast<double>(rank) + 1));
    }
    const std::span fitter = std::span(weights).first(weights.size() / 2);
    const std::span others = std::span(weights).subspan(fitter.size());
    parents = effective_count(fitter);
    size_path = (parents + 2) / (genes + parents + 5);
    // Steps at right angles are less noisy, so these two are bolder: Hansen has 1 and 2 for our 0.7
    // and 3.
    size_damping = 0.7 + size_path + 2 * std::max(0.0, std::sqrt((parents - 1) / (genes + 1)) - 1);
    shape_path = (4 + parents / genes) / (genes + 4 + 2 * parents / genes);
    from_path = 2 / (std::pow(genes + 1.3, 2) + parents);
    from_steps = std::min(1 - from_path - 1e-8, 3 * (0.25 + parents + 1 / parents - 2) /
                                                    (std::pow(genes + 2, 2) + parents));
    // The last of these limits keeps the covariance positive.
    const double negative_total =
        std::min({1 + from_path / from_steps, 1 + 2 * effective_count(others) / (parents + 2),
                  (1 - from_path - from_steps) / (genes * from_steps)});
    const double for_fitter = 1 / sum_of(fitter);
    const double for_others = -negative_total / sum_of(others);
    for (double& weight : weights) {
        weight *= weight > 0 ? for_fitter : for_others;
    }
}

/// The search itself has no bounds. It is folded into 0 to 1 with rounded creases, so that a best
/// value at the end of a range is a smooth peak like any other.
double fold(double position) {
    constexpr double crease = 0.05;
    const double from_low = std::abs(std::remainder(position + crease, 2 + 4 * crease));
    const double from_high = 1 + 2 * crease - from_low;
    if (from_low < 2 * crease) {
        return from_low * from_low / (4 * crease);
    }
    return from_high < 2 * crease ? 1 - from_high * from_high / (4 * crease) : from_low - crease;
}

/// Turns a step to stand at right angles to the others, and keeps its length.
void turn_away_from(std::span<const Numbers> others, Numbers& step) {
    const double before = squared_length(step);
    for (const Numbers& other : others) {
        const double overlap = std::inner_product(step.begin(), step.end(), other.begin(), 0.0);
        add_scaled(step, -overlap / squared_length(other), other);
    }
    add_scaled(step, std::sqrt(before / squared_length(step)) - 1, step);
}

void multiply(Numbers& numbers, double factor) {
    for (double& number : numbers) {
        number *= factor;
    }
}

struct CmaSettings {
    Search search;
    double first_spread = 0;
    double tolerance = 0;
};

class CmaEs : public Optimiser {
public:
    CmaEs(const CmaSettings& settings, std::uint64_t seed)
        : settings_(settings),
          seed_(seed),
          rates_(settings.search),
          genes_(settings.search.genes),
          size_(settings.first_spread),
          mean_(genes_, 0.5),
          refuge_(mean_),
          covariance_(genes_ * genes_),
          size_path_(genes_),
          shape_path_(genes_) {
        for (std::size_t gene = 0; gene < genes_; ++gene) {
            covariance_[gene * genes_ + gene] = 1;
        }
    }

    Proposal ask(std::int64_t generation) override {
        generation_ = generation;
        const Ellipsoid shape(covariance_);
        Proposal proposal;
        for (const Numbers& step : round_steps()) {
            Chromosome& chromosome = proposal.newcomers.emplace_back(mean_);
            add_scaled(chromosome, size_, shape.from_sphere(step));
            std::ranges::transform(chromosome, chromosome.begin(), fold);
        }
        return proposal;
    }

    /// Its generations are so small that this happens by chance, near values at which runs fail.
    bool can_lose_generation() const override { return generation_ > 0; }

    void tell(std::span<const Chromosome> /*chromosomes*/,
              std::span<const double> fitness) override {
        const Ellipsoid shape(covariance_);
        is_lost_ = std::ranges::all_of(fitness, [](double one) { return std::isnan(one); });
        if (is_lost_) {
            retreat(shape);
            return;
        }
        const std::vector<Numbers> drawn = round_steps();
        const std::vector<std::size_t> ranking = ranking_of(fitness);
        std::vector<Numbers> ranked;
        Numbers move(genes_);
        for (const std::size_t place : ranking) {
            add_scaled(move, std::max(rates_.weights[ranked.size()], 0.0), drawn[place]);
            ranked.push_back(drawn[place]);
        }
        refuge_ = mean_;
        add_scaled(refuge_, size_, shape.from_sphere(ranked.front()));
        add_scaled(mean_, size_, shape.from_sphere(move));
        follow(size_path_, rates_.size_path, move);
        adapt_shape(shape, ranked, move);
        // On a plateau nothing tells the way, so it looks further.
        adapt_size(fitness[ranking.front()] == fitness[ranking[ranking.size() * 7 / 10]]);
    }

    std::string reason_to_stop() const override {
        return spread_ < settings_.tolerance ? "the genes have settled within evolve.tolerance"
                                             : "";
    }
    std::vector<Observable> describe() const override { return {{"spread", spread_}}; }
    std::vector<std::string> doubts() const override {
        if (spread_ < std::max(0.01, settings_.tolerance) && !is_lost_) {
            return {};
        }
        return {
            "the genes have not settled: raise evolve.generations and --resume. If `spread` in "
            "generations.csv does not fall, the fitness is noisy or does not fix every gene"};
    }

    std::unique_ptr<Optimiser> clone() const override { return std::make_unique<CmaEs>(*this); }

    void save(StateWriter& state) const override {
        state.write_value("cma/generation", generation_);
        state.write_value("cma/size", size_);
        state.write("cma/mean", Array::view(mean_), Replicated{});
        state.write("cma/refuge", Array::view(refuge_), Replicated{});
        state.write("cma/covariance", Array::view(covariance_), Replicated{});
        state.write("cma/size_path", Array::view(size_path_), Replicated{});
        state.write("cma/shape_path", Array::view(shape_path_), Replicated{});
    }

    void load(StateReader& state) override {
        generation_ = state.read_value<std::int64_t>("cma/generation");
        size_ = state.read_value<double>("cma/size");
        mean_ = state.read_replicated<double>("cma/mean");
        refuge_ = state.read_replicated<double>("cma/refuge");
        covariance_ = state.read_replicated<double>("cma/covariance");
        size_path_ = state.read_replicated<double>("cma/size_path");
        shape_path_ = state.read_replicated<double>("cma/shape_path");
    }

private:
    /// This generation's steps, before the covariance shapes them.
    std::vector<Numbers> round_steps() const {
        std::vector<Numbers> steps(settings_.search.population, Numbers(genes_));
        for (std::size_t place = 0; place < steps.size(); ++place) {
            Random random(seed_, cma_steps, place, generation_);
            std::ranges::generate(steps[place], [&] { return random.normal(); });
            turn_away_from(std::span(steps).first(place).last(place % genes_), steps[place]);
        }
        return steps;
    }

    /// Failed runs tell nothing of the way, so it goes back to one that worked, with shorter steps.
    void retreat(const Ellipsoid& shape) {
        mean_ = refuge_;
        spread_ = std::max(size_ * shape.longest_axis() / 2, settings_.tolerance);
        size_ = spread_ / shape.longest_axis();
        std::ranges::fill(size_path_, 0);
        std::ranges::fill(shape_path_, 0);
    }

    /// A path is a fading sum of the mean's moves, scaled to be standard normal if they are random.
    void follow(Numbers& path, double rate, const Numbers& move) const {
        multiply(path, 1 - rate);
        add_scaled(path, std::sqrt(rate * (2 - rate) * rates_.parents), move);
    }

    /// The size path's length, over what it would be if the moves were random.
    double straightness() const {
        const auto genes = static_cast<double>(genes_);
        const double random_length =
            std::sqrt(genes) * (1 - 1 / (4 * genes) + 1 / (21 * genes * genes));
        return std::sqrt(squared_length(size_path_)) / random_length;
    }

    void adapt_shape(const Ellipsoid& shape, const std::vector<Numbers>& ranked,
                     const Numbers& move) {
        const auto genes = static_cast<double>(genes_);
        const double warmed_up =
            std::sqrt(1 - std::pow(1 - rates_.size_path, 2 * (generation_ + 1)));
        // While the size is much too small, the shape must not make up for it.
        const bool is_racing = straightness() >= warmed_up * (1.4 + 2 / (genes + 1));
        follow(shape_path_, rates_.shape_path,
               is_racing ? Numbers(genes_) : shape.from_sphere(move));
        const double paused = is_racing ? rates_.shape_path * (2 - rates_.shape_path) : 0;
        multiply(covariance_,
                 1 - rates_.from_path * (1 - paused) - rates_.from_steps * sum_of(rates_.weights));
        add_outer_product(covariance_, rates_.from_path, shape_path_);
        for (std::size_t rank = 0; rank < ranked.size(); ++rank) {
            const double weight = rates_.weights[rank];
            const double limit = weight < 0 ? genes / squared_length(ranked[rank]) : 1;
            add_outer_product(covariance_, rates_.from_steps * weight * limit,
                              shape.from_sphere(ranked[rank]));
        }
    }

    void adapt_size(bool is_on_plateau) {
        const double rate = rates_.size_path / rates_.size_damping;
        size_ *= std::exp(rate * (straightness() - 1) + (is_on_plateau ? 0.2 + rate : 0));
        // Steps longer than the range would only be folded back.
        const double longest_axis = Ellipsoid(covariance_).longest_axis();
        size_ = std::min(size_, 1 / longest_axis);
        spread_ = size_ * longest_axis;
    }

    CmaSettings settings_;
    std::uint64_t seed_;
    LearningRates rates_;
    std::size_t genes_;

    std::int64_t generation_ = 0;
    double size_;
    Numbers mean_;
    Numbers refuge_;  ///< the fittest place of the last generation in which any run worked
    Numbers covariance_;
    Numbers size_path_;
    Numbers shape_path_;
    double spread_ = 1;     ///< the standard deviation along the longest axis
    bool is_lost_ = false;  ///< whether every run of this generation failed
};

}  // namespace

std::int64_t cma_es_population(std::int64_t genes) {
    return 4 + static_cast<std::int64_t>(3 * std::log(std::max<std::int64_t>(genes, 1)));
}

OptimiserRecipe read_cma_es(const Section& table, const Search& search) {
    table.require(search.population >= 4, "population", "CMA-ES needs at least 4");
    const CmaSettings settings{
        search,
        table.real("spread", 0.3, between(1e-6, 1), "",
                   "The first generation lies about the middle of each gene's range, with this "
                   "standard deviation as a fraction of the range."),
        table.real("tolerance", 1e-6, between(1e-14, 1), "",
                   "The search ends early once its spread is below this fraction of the ranges.")};
    return {0, [settings](std::uint64_t seed) { return std::make_unique<CmaEs>(settings, seed); }};
}

}  // namespace morphogen
