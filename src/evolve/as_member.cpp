#include "evolve/as_member.hpp"

#include "evolve/evolution_study.hpp"
#include "evolve/fitness.hpp"
#include "evolve/population.hpp"

namespace morphogen {
namespace {

class EvolutionModel : public Model {
public:
    EvolutionModel(Input input, ModelList models, std::uint64_t seed, MemberRunner& runner,
                   Communicator ranks)
        : input_(std::move(input)),
          models_(models),
          runner_(runner),
          ranks_(std::move(ranks)),
          plan_(read_evolution(input_, models)),
          scorer_(plan_),
          population_(plan_, seed) {
        plan_.ask_for_what_is_fitted(input_);
    }

    void advance() override {
        Population next = scored().offspring();
        evaluate(next);
        population_ = std::move(next);
    }
    bool finished() const override { return population_.is_last(); }
    double time() const override { return static_cast<double>(population_.generation()); }
    double progress() const override {
        return (time() + 1) / static_cast<double>(plan_.generations + 1);
    }

    std::vector<Observable> observables() override { return scored().describe(); }

    Snapshot snapshot() override {
        const Individual& best = scored().best();
        plan_.apply(best.chromosome, input_);
        const Setup setup = read_setup(input_, models_);
        shown_ = setup.build(population_.seed_of(best.first_member), ranks_);
        while (!shown_->finished()) {
            runner_.between_steps();
            setup.cadences.advance(*shown_, 0);
        }
        return shown_->snapshot();
    }

    void save(StateWriter& state) override { population_.save(state); }
    void load(StateReader& state) override { population_.load(state); }

private:
    /// Generation 0 is evaluated only when needed, which it is not after `load`.
    const Population& scored() {
        if (population_.individuals().front().scores.empty()) {
            evaluate(population_);
        }
        return population_;
    }

    void evaluate(Population& population) {
        std::vector<double> measured;
        std::string first_cause;
        Setup setup;
        Member member;
        member.read = [&]() -> const Setup& {
            plan_.apply(population.chromosome_of(member.number), input_);
            return setup = read_member_setup(input_, models_, member);
        };
        const IndexRange members = population.members();
        for (member.number = members.begin; member.number < members.end; ++member.number) {
            member.seed = population.seed_of(member.number);
            const Outcome& outcome = runner_.run_within(member);
            const std::string cause = scorer_.score(outcome, measured);
            first_cause = first_cause.empty() ? cause : first_cause;
            if (!outcome.warning.empty()) {
                warn(outcome.warning);
            }
        }
        population.score(measured);
        // The last generation is what the member reports.
        if (population.is_extinct() || (population.is_last() && !population.has_survivors())) {
            throw_extinct(population.generation(), first_cause);
        }
    }

    Input input_;
    ModelList models_;
    MemberRunner& runner_;
    Communicator ranks_;
    EvolutionPlan plan_;
    Scorer scorer_;
    Population population_;
    std::unique_ptr<Model> shown_;
};

}  // namespace

Setup read_evolution_setup(Input input, ModelList models, const Member& member,
                           MemberRunner& runner) {
    input.set("seed", {static_cast<std::int64_t>(member.seed)});
    const EvolutionStudy study(input, models);
    Cadences of_generations = study.cadences;
    of_generations.rows.listed_times.clear();
    return {
        .model = "evolution",
        .seed = member.seed,
        .cadences = of_generations,
        .build =
            [input, models, &runner](std::uint64_t seed, const Communicator& ranks) {
                return std::make_unique<EvolutionModel>(input, models, seed, runner, ranks);
            },
        .declarations = {},
        .resolved_input = study.resolved_input,
    };
}

}  // namespace morphogen
