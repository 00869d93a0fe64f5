#include "evolve/evolution.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "evolve/evolution_study.hpp"
#include "evolve/fit_tables.hpp"
#include "evolve/fitness.hpp"
#include "evolve/population.hpp"
#include "farm/member_runner.hpp"
#include "io/csv_file.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {
namespace {

constexpr double seconds_between_writes = 1;

/// Every rank breeds the same population from the same scores. A resumed evolution breeds again
/// from generation 0, with the outcomes in the journal, and so runs no member twice.
class Evolution {
public:
    Evolution(const EvolutionStudy& study, FarmJob& job, const Communicator& ranks)
        : plan_(study.plan),
          models_(study.models),
          input_(study.input),
          job_(job),
          ranks_(ranks),
          runner_(job.queue, job.path(), ranks),
          scorer_(plan_),
          population_(plan_, study.seed) {}

    std::string run(std::optional<std::int64_t> most_generations) {
        job_.console.say(fmt::format("Evolving {} of {} for {} on {}, into {}",
                                     counted(plan_.population, "chromosome"), job_.summary.model,
                                     counted(plan_.generations, "generation"),
                                     counted(ranks_.size(), "rank"), job_.path().string()));
        std::string stop_reason = run_generation();
        while (stop_reason.empty() && !population_.is_last()) {
            if (generations_run_ == most_generations) {
                stop_reason = "--stop-after";
            } else {
                population_ = population_.offspring();
                stop_reason = run_generation();
            }
        }
        if (stop_reason.empty() && plan_.keep == EvolutionPlan::Keep::winner) {
            stop_reason = keep(*winner_);
        }
        ranks_.on_root([&] { conclude(stop_reason.empty()); });
        return stop_reason;
    }

private:
    /// Like all that runs members, this returns why it stopped early, or nothing.
    std::string run_generation() {
        const IndexRange members = population_.members();
        std::deque<IndexRange> tasks;
        if (ranks_.is_root()) {
            tasks = tasks_left(members, job_.journal->entries(members));
        }
        const bool is_new = ranks_.any(!tasks.empty());
        if (is_new) {
            ++generations_run_;
            std::string reason = job_.queue.run(
                tasks,
                [&](std::int64_t member, std::string& results) {
                    run_member(member, population_.chromosome_of(member),
                               Member::Record::final_values, results);
                },
                [&](std::string_view results) { collect(results); });
            if (ranks_.any(ranks_.is_root() &&
                           std::ssize(job_.journal->entries(members)) < members.size())) {
                return reason;
            }
        }
        score();
        if (!winner_ || population_.best().is_fitter_than(*winner_)) {
            winner_ = population_.best();
        }
        ranks_.on_root([&] { add_row(); });
        if (!population_.has_survivors()) {
            return "";
        }
        const std::int64_t generation = population_.generation();
        if (is_new && job_.is_watched() &&
            job_.watching().is_due(generation, population_.is_last())) {
            if (std::string reason = show_best(); !reason.empty()) {
                return reason;
            }
        }
        return plan_.keep == EvolutionPlan::Keep::each_generation ? keep(population_.best()) : "";
    }

    void run_member(std::int64_t number, const std::vector<double>& chromosome,
                    Member::Record record, std::string& results,
                    const std::function<void(Model&, std::int64_t)>& watch = {}) {
        plan_.apply(chromosome, input_);
        Member member{number, population_.seed_of(number), record};
        member.read = [this, &member]() -> const Setup& {
            return setup_ = read_member_setup(input_, models_, member);
        };
        member.watch = watch;
        runner_.run(member, results);
    }

    void collect(std::string_view results) {
        job_.journal->append(results);
        const double share =
            static_cast<double>(job_.journal->size()) / static_cast<double>(total_members());
        job_.console.show_progress(share, [&] {
            return fmt::format("generation {}{}", population_.generation(),
                               winner_ ? fmt::format(", best {:.6g}", winner_->fitness()) : "");
        });
    }

    std::int64_t total_members() const {
        return (plan_.population +
                plan_.generations * (plan_.population - plan_.optimiser.elites)) *
               plan_.replicates;
    }

    void score() {
        std::vector<double> measured;
        ranks_.on_root([&] {
            for (const Journal::Entry& entry : job_.journal->entries(population_.members())) {
                const Outcome& outcome = job_.journal->read(entry);
                failed_.add(entry.member, scorer_.score(outcome, measured));
                warned_.add(entry.member, outcome.warning);
            }
        });
        population_.score(ranks_.gather_to_all(measured));
        if (population_.is_extinct()) {
            ranks_.on_root([&] {
                if (winner_) {
                    write_results();  // the best of the earlier generations is still of use
                }
                throw_extinct(population_.generation(), failed_.first_message);
            });
        }
    }

    /// Runs an individual's first replicate again, into a folder of its own.
    std::string keep(const Individual& individual) {
        const std::int64_t member = individual.first_member;
        if (ranks_.any(ranks_.is_root() && read_summary(member_folder(job_.path(), member)))) {
            return "";
        }
        return job_.queue.run(
            {{member, member + 1}},
            [&](std::int64_t, std::string& results) {
                run_member(member, individual.chromosome, Member::Record::folder, results);
            },
            [](std::string_view) {});
    }

    /// Runs the generation's best again on the root's team, and shows Catalyst how it ends.
    std::string show_best() {
        const Individual best = population_.best();
        const std::int64_t generation = population_.generation();
        const auto watch = [&](Model& model, std::int64_t) {
            if (model.finished()) {
                job_.show(model, generation, static_cast<double>(generation));
            }
        };
        return job_.queue.run(
            {},
            [&](std::int64_t member, std::string& results) {
                run_member(member, best.chromosome, Member::Record::final_values, results, watch);
            },
            [](std::string_view) {}, best.first_member);
    }

    void add_row() {
        std::vector<Observable> row = population_.describe();
        const std::int64_t best = population_.best().first_member;
        row.push_back({"member", static_cast<double>(best)});
        row.push_back({"seed", static_cast<double>(population_.seed_of(best))});
        std::vector<std::string> header{"generation"};
        std::vector<std::string> cells{std::to_string(population_.generation())};
        for (const auto& [name, value] : row) {
            header.push_back(name);
            cells.push_back(format_number(value));
        }
        if (!table_) {
            table_.emplace(job_.path() / "generations.csv", header);
        }
        table_->add_row(cells);
        job_.summary.steps = population_.generation();
        job_.summary.observables = row;
        // Now, since the generation that a stop interrupts has no weights.
        if (plan_.samples_posterior) {
            write_posterior_table(job_.path(), plan_, population_);
        }
        if (wall_seconds() >= next_write_) {
            write_results();
            job_.write_status("running");
        }
    }

    void write_results() {
        job_.count_members(population_.is_last() ? job_.journal->size() : total_members(),
                           failed_.count);
        if (winner_) {
            table_->flush();
            if (plan_.target) {
                write_fit_table(job_.path(), plan_, *winner_, *job_.journal);
            }
            plan_.apply(winner_->chromosome, input_);
            const Member member{.seed = population_.seed_of(winner_->first_member),
                                .record = Member::Record::folder};
            write_whole_file(
                job_.path() / "best.toml",
                fmt::format("# The fittest of all generations: member {}, fitness {}.\n{}",
                            winner_->first_member, format_number(winner_->fitness()),
                            read_member_setup(input_, models_, member).resolved_input));
        }
        next_write_ = wall_seconds() + seconds_between_writes;
    }

    void conclude(bool is_finished) {
        write_results();
        job_.warn(warned_, "gave a warning");
        job_.warn(failed_, "failed");
        if (!winner_) {
            return;
        }
        job_.console.say(fmt::format(
            "Generation {} reached in {}. The best so far is in best.toml:", job_.summary.steps,
            format_duration(wall_seconds())));
        job_.console.say(fmt::format("  fitness = {:.8g}", winner_->fitness()));
        for (std::size_t gene = 0; gene < plan_.genes.size(); ++gene) {
            job_.console.say(fmt::format("  {} = {:.8g}", plan_.genes[gene].key,
                                         plan_.genes[gene].at(winner_->chromosome[gene])));
        }
        if (is_finished) {
            judge_result();
        }
    }

    void judge_result() {
        const Optimiser& verdict = population_.verdict();
        if (const std::string reason = verdict.reason_to_stop(); !reason.empty()) {
            job_.console.say(fmt::format("The search ended because {}.", reason));
        }
        for (const std::string& doubt : verdict.doubts()) {
            job_.warn(doubt);
        }
        if (plan_.samples_posterior) {
            job_.console.say("The posterior is in posterior.csv:");
            for (const std::string& line : describe_posterior(plan_, population_)) {
                job_.console.say(line);
            }
            for (std::size_t gene = 0; gene < plan_.genes.size(); ++gene) {
                if (is_piled_at_an_end(gene, population_)) {
                    job_.warn("the posterior of " + plan_.genes[gene].key +
                              " is piled up at an end of its range, so the range cuts it off");
                }
            }
            return;
        }
        for (std::size_t gene = 0; plan_.target && gene < plan_.genes.size(); ++gene) {
            if (is_at_end_of_range(gene)) {
                job_.warn(plan_.genes[gene].key +
                          " came out at an end of its range, so a better fit may lie beyond it");
            }
        }
    }

    /// A search that has settled just short of an end has found a true peak there.
    bool is_at_end_of_range(std::size_t gene) const {
        const KeyRange& range = plan_.genes[gene];
        const double position = winner_->chromosome[gene];
        if (range.at(position) == range.from || range.at(position) == range.to) {
            return true;
        }
        double scatter = 0;
        for (const Individual& other : population_.individuals()) {
            scatter = std::max(scatter, std::abs(other.chromosome[gene] - position));
        }
        const bool has_settled = !population_.verdict().reason_to_stop().empty();
        const double gap = std::min(position, 1 - position);
        return gap < 1e-3 && (!has_settled || gap <= 10 * scatter);
    }

    const EvolutionPlan& plan_;
    ModelList models_;
    Input input_;
    FarmJob& job_;
    Communicator ranks_;
    MemberRunner runner_;
    Setup setup_;
    Scorer scorer_;
    Population population_;
    std::optional<Individual> winner_;
    std::int64_t generations_run_ = 0;  ///< in this leg

    // On the root.
    Tally failed_;
    Tally warned_;
    std::optional<CsvFile> table_;
    double next_write_ = wall_seconds() + seconds_between_writes;
};

}  // namespace

ExitCode run_evolution(const Input& input, ModelList models, const FarmOptions& options,
                       const Communicator& ranks) {
    const EvolutionStudy study(input, models);
    FarmJob job(study, options, ranks);
    return job.run([&] { return Evolution(study, job, ranks).run(options.run.stop_after_steps); });
}

}  // namespace morphogen
