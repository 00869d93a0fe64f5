#include "farm/population.hpp"

#include <algorithm>
#include <cmath>

#include "farm/breeding.hpp"
#include "farm/statistics.hpp"

namespace morphogen {
namespace {

constexpr Purpose founders("evolution founders");
constexpr Purpose selection("evolution selection");
constexpr Purpose recombination("evolution recombination");
constexpr Purpose mutation("evolution mutation");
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
    return !std::isnan(fitness()) && !(fitness() <= other.fitness());
}

Population::Population(const EvolutionPlan& plan, std::uint64_t seed) : plan_(&plan), seed_(seed) {
    for (std::int64_t place = 0; place < plan.population; ++place) {
        Random random(seed, founders, place);
        std::vector<double> chromosome(plan.genes.size());
        std::ranges::generate(chromosome, [&] { return random.uniform(); });
        individuals_.push_back({chromosome, first_member_at(place)});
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
    return derive_seed(seed_, member_seeds, member);
}

void Population::score(const std::vector<double>& measured) {
    auto next = measured.begin();
    for (std::int64_t place = first_newcomer(); place < plan_->population; ++place) {
        std::vector<double>& scores = individuals_[place].scores;
        scores.assign(plan_->measures.size(), 0);
        for (std::int64_t replicate = 0; replicate < plan_->replicates; ++replicate) {
            for (double& sum : scores) {
                sum += *next++;
            }
        }
        for (double& sum : scores) {
            sum /= static_cast<double>(plan_->replicates);
        }
    }
}

bool Population::has_survivors() const {
    return !std::isnan(best().fitness());
}

const Individual& Population::best() const {
    return *std::ranges::min_element(individuals_, &Individual::is_fitter_than);
}

std::vector<Observable> Population::describe() const {
    const Individual& fittest = best();
    std::vector<Observable> row;
    std::vector<Moments> moments(plan_->measures.size());
    for (std::size_t measure = 0; measure < moments.size(); ++measure) {
        for (const Individual& individual : individuals_) {
            moments[measure].add(individual.scores[measure]);
        }
        row.push_back({"mean_" + plan_->measures[measure].name, moments[measure].mean()});
        row.push_back({"best_" + plan_->measures[measure].name, fittest.scores[measure]});
    }
    row.push_back({"sd_fitness", moments[0].deviation()});
    row.push_back({"distinct", count_distinct(individuals_)});
    row.push_back({"failed", static_cast<double>(plan_->population) - moments[0].count()});
    for (std::size_t gene = 0; gene < plan_->genes.size(); ++gene) {
        row.push_back({plan_->genes[gene].key, plan_->genes[gene].at(fittest.chromosome[gene])});
    }
    return row;
}

Population Population::offspring() const {
    Population next = *this;
    const std::int64_t generation = ++next.generation_;
    if (plan_->elites > 0) {
        std::ranges::stable_sort(next.individuals_, &Individual::is_fitter_than);
    }
    const std::span children = std::span(next.individuals_).subspan(plan_->elites);

    std::vector<double> fitness(individuals_.size());
    std::ranges::transform(individuals_, fitness.begin(), &Individual::fitness);
    Random wheel(seed_, selection, 0, generation);
    const auto parents = select_parents(fitness, children.size(), *plan_, wheel);
    for (std::int64_t child = 0; child < std::ssize(children); ++child) {
        children[child].chromosome = individuals_[parents[child]].chromosome;
        children[child].first_member = next.first_member_at(plan_->elites + child);
    }
    // The parents were drawn independently, so neighbours are random mates.
    for (std::size_t child = 0; child + 1 < children.size(); child += 2) {
        Random random(seed_, recombination, child, generation);
        recombine(children[child].chromosome, children[child + 1].chromosome, *plan_, random);
    }
    const double probability =
        plan_->mutation_probability * plan_->mutation_schedule({static_cast<double>(generation)});
    for (std::size_t child = 0; child < children.size(); ++child) {
        Random random(seed_, mutation, child, generation);
        mutate(children[child].chromosome, probability, *plan_, random);
    }
    return next;
}

void Population::save(StateWriter& state) const {
    std::vector<double> numbers;
    std::vector<std::int64_t> first_members;
    for (const Individual& individual : individuals_) {
        numbers.insert(numbers.end(), individual.chromosome.begin(), individual.chromosome.end());
        numbers.insert(numbers.end(), individual.scores.begin(), individual.scores.end());
        first_members.push_back(individual.first_member);
    }
    state.write_value("generation", generation_);
    state.write("genes_and_scores", Array::view(numbers), Replicated{});
    state.write("first_members", Array::view(first_members), Replicated{});
}

void Population::load(StateReader& state) {
    generation_ = state.read_value<std::int64_t>("generation");
    const auto numbers = state.read_replicated<double>("genes_and_scores");
    const auto first_members = state.read_replicated<std::int64_t>("first_members");
    std::size_t next = 0;
    for (std::size_t place = 0; place < individuals_.size(); ++place) {
        Individual& individual = individuals_[place];
        individual.first_member = first_members.at(place);
        individual.scores.resize(plan_->measures.size());
        std::ranges::generate(individual.chromosome, [&] { return numbers.at(next++); });
        std::ranges::generate(individual.scores, [&] { return numbers.at(next++); });
    }
}

}  // namespace morphogen
