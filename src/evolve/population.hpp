#pragma once

#include <cstdint>
#include <vector>

#include "core/model.hpp"
#include "evolve/evolution_plan.hpp"

namespace morphogen {

struct Individual {
    std::vector<double> chromosome;
    std::int64_t first_member = 0;  ///< its replicates are the members from this one on
    std::vector<double> scores{};   ///< the plan's objectives, averaged over its replicates

    /// NaN if any of its runs failed. Such an individual is never a parent.
    double fitness() const { return scores[0]; }
    bool is_fitter_than(const Individual& other) const;
};

/// One generation of an evolution. It runs no model, and depends only on the plan, the seed
/// and the scores it was given.
class Population {
public:
    /// Generation 0. `plan` must outlive this.
    Population(const EvolutionPlan& plan, std::uint64_t seed);

    std::int64_t generation() const { return generation_; }
    const std::vector<Individual>& individuals() const { return individuals_; }

    /// The runs that this generation needs. They are numbered on through all generations.
    IndexRange members() const;
    const std::vector<double>& chromosome_of(std::int64_t member) const;
    std::uint64_t seed_of(std::int64_t member) const;

    /// Takes all the objectives of the first of `members`, then those of the next, and so on.
    void score(const std::vector<double>& measured);

    // These need the scores.
    bool has_survivors() const;
    /// Whether all have failed, and the optimiser cannot go on from that.
    bool is_extinct() const;
    const Individual& best() const;
    /// A row of generations.csv.
    std::vector<Observable> describe() const;
    /// The optimiser, once it has been told of this generation.
    const Optimiser& verdict() const { return *told_; }
    bool is_last() const;
    /// The next generation, as the optimiser asks for it once it is told of this one.
    Population offspring() const;

    void save(StateWriter& state) const;
    void load(StateReader& state);

private:
    Population(const EvolutionPlan& plan, std::uint64_t seed, std::unique_ptr<Optimiser> optimiser,
               std::int64_t generation, std::span<const Individual> before);

    void tell_optimiser();
    std::int64_t first_member_at(std::int64_t place) const;
    std::int64_t first_newcomer() const { return generation_ > 0 ? plan_->optimiser.elites : 0; }

    const EvolutionPlan* plan_;
    std::uint64_t seed_;
    std::unique_ptr<Optimiser> optimiser_;
    std::unique_ptr<Optimiser> told_;
    std::int64_t generation_ = 0;
    std::vector<Individual> individuals_;
};

}  // namespace morphogen
