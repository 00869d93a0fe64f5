#include "evolve/population.hpp"

#include <algorithm>
#include <cmath>

#include "core/moments.hpp"

namespace morphogen {
namespace {

constexpr Purpose member_seeds("evolution member");

double count_distinct(const std::vector<Individual>& individuals) {
    std::vector<std::vector<double>> chromosomes;
    chromosomes.reserve(individuals.size());
    for (const Individual& individual : individuals) {
        chromosomes.push_back(individual.chromosome);
    }
    std::ranges::sort(chromosomes);
    return static_cast<double>(std::unique(chromosomes.begin(), chromosomes.end()) -
                               chromosomes.begin());
}

}  // namespace

bool Individual::is_fitter_than(const Individual& other) const {
    return is_fitter(fitness(), other.fitness());
}

Population::Population(const EvolutionPlan& plan, std::uint64_t seed)
    : Population(plan, seed, plan.optimiser.make(seed), 0, {}) {}

Population::Population(const EvolutionPlan& plan, std::uint64_t seed,
                       std::unique_ptr<Optimiser> optimiser, std::int64_t generation,
                       std::span<const Individual> before)
    : plan_(&plan), seed_(seed), optimiser_(std::move(optimiser)), generation_(generation) {
    Proposal proposal = optimiser_->ask(generation);
    for (const std::size_t place : proposal.elites) {
        individuals_.push_back(before[place]);
    }
    for (Chromosome& chromosome : proposal.newcomers) {
        individuals_.push_back({std::move(chromosome), first_member_at(std::ssize(individuals_))});
    }
}

std::int64_t Population::first_member_at(std::int64_t place) const {
    return (generation_ * plan_->population + place) * plan_->replicates;
}

IndexRange Population::members() const {
    return {first_member_at(first_newcomer()), first_member_at(plan_->population)};
}

const std::vector<double>& Population::chromosome_of(std::int64_t member) const {
    return individuals_[member / plan_->replicates % plan_->population].chromosome;
}

std::uint64_t Population::seed_of(std::int64_t member) const {
    if (!plan_->has_same_seeds) {
        return derive_seed(seed_, member_seeds, member);
    }
    const std::int64_t replicate = member % plan_->replicates;
    return replicate == 0 ? seed_ : derive_seed(seed_, member_seeds, replicate);
}

void Population::score(const std::vector<double>& measured) {
    auto next = measured.begin();
    for (std::int64_t place = first_newcomer(); place < plan_->population; ++place) {
        std::vector<double>& scores = individuals_[place].scores;
        scores.assign(plan_->objectives.size(), 0);
        for (std::int64_t replicate = 0; replicate < plan_->replicates; ++replicate) {
            for (double& sum : scores) {
                sum += *next++;
            }
        }
        for (double& sum : scores) {
            sum /= static_cast<double>(plan_->replicates);
        }
    }
    tell_optimiser();
}

bool Population::has_survivors() const {
    return !std::isnan(best().fitness());
}

bool Population::is_extinct() const {
    return !has_survivors() && !optimiser_->can_lose_generation();
}

const Individual& Population::best() const {
    return *std::ranges::min_element(individuals_, &Individual::is_fitter_than);
}

std::vector<Observable> Population::describe() const {
    const Individual& fittest = best();
    std::vector<Observable> row;
    std::vector<Moments> moments(plan_->objectives.size());
    for (std::size_t objective = 0; objective < moments.size(); ++objective) {
        for (const Individual& individual : individuals_) {
            moments[objective].add(individual.scores[objective]);
        }
        row.push_back({"mean_" + plan_->objectives[objective].name, moments[objective].mean()});
        row.push_back({"best_" + plan_->objectives[objective].name, fittest.scores[objective]});
    }
    row.push_back({"sd_fitness", moments[0].deviation()});
    row.push_back({"distinct", count_distinct(individuals_)});
    row.push_back({"failed", static_cast<double>(plan_->population) - moments[0].count()});
    for (std::size_t gene = 0; gene < plan_->genes.size(); ++gene) {
        row.push_back({plan_->genes[gene].key, plan_->genes[gene].at(fittest.chromosome[gene])});
    }
    std::ranges::copy(told_->describe(), std::back_inserter(row));
    return row;
}

void Population::tell_optimiser() {
    if (is_extinct()) {
        return;
    }
    std::vector<Chromosome> chromosomes;
    std::vector<double> fitness;
    for (const Individual& individual : individuals_) {
        chromosomes.push_back(individual.chromosome);
        fitness.push_back(individual.fitness());
    }
    told_ = optimiser_->clone();
    told_->tell(chromosomes, fitness);
}

bool Population::is_last() const {
    return generation_ >= plan_->generations || (told_ && !told_->reason_to_stop().empty());
}

Population Population::offspring() const {
    return {*plan_, seed_, told_->clone(), generation_ + 1, individuals_};
}

void Population::save(StateWriter& state) const {
    std::vector<double> numbers;
    std::vector<std::int64_t> first_members;
    for (const Individual& individual : individuals_) {
        numbers.insert(numbers.end(), individual.chromosome.begin(), individual.chromosome.end());
        numbers.insert(numbers.end(), individual.scores.begin(), individual.scores.end());
        first_members.push_back(individual.first_member);
    }
    optimiser_->save(state);
    state.write_value("generation", generation_);
    state.write("genes_and_scores", Array::view(numbers), Replicated{});
    state.write("first_members", Array::view(first_members), Replicated{});
}

void Population::load(StateReader& state) {
    optimiser_->load(state);
    generation_ = state.read_value<std::int64_t>("generation");
    const auto numbers = state.read_replicated<double>("genes_and_scores");
    const auto first_members = state.read_replicated<std::int64_t>("first_members");
    std::size_t next = 0;
    for (std::size_t place = 0; place < individuals_.size(); ++place) {
        Individual& individual = individuals_[place];
        individual.first_member = first_members.at(place);
        individual.scores.resize(plan_->objectives.size());
        std::ranges::generate(individual.chromosome, [&] { return numbers.at(next++); });
        std::ranges::generate(individual.scores, [&] { return numbers.at(next++); });
    }
    tell_optimiser();
}

}  // namespace morphogen
