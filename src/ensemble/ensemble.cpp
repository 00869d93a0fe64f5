#include "ensemble/ensemble.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "ensemble/ensemble_tables.hpp"
#include "ensemble/sensitivity.hpp"
#include "evolve/as_member.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {
namespace {

constexpr double seconds_before_first_tables = 0.1;
constexpr double seconds_between_tables = 1;
/// Large tables are refreshed so rarely that they take this small a share of the time.
constexpr double share_for_tables = 0.002;

EnsembleTotals write_statistics(FarmJob& job, const EnsemblePlan& plan) {
    EnsembleTotals totals = write_statistics_tables(job.path(), plan, *job.journal);
    if (plan.sampling.is_sobol() && plan.shards == 1) {
        totals.with_biased_indices = write_sensitivity_table(job.path(), plan, *job.journal);
    }
    job.summary.steps = job.journal->size();
    job.summary.observables = totals.means;
    job.count_members(plan.tasks(), totals.failed.count);
    return totals;
}

/// With quick members the tables take a tenth of the time, so a second rank writes one of them.
EnsembleTotals write_final_tables(FarmJob& job, const EnsemblePlan& plan,
                                  const Communicator& ranks) {
    std::int64_t done = 0;
    ranks.on_root([&] {
        job.journal->close();
        done = job.journal->size();
    });
    ranks.broadcast(done);
    EnsembleTotals totals;
    bool has_helped = false;
    ranks.together([&] {
        if (ranks.is_root()) {
            totals = write_statistics(job, plan);
        } else if (ranks.rank() == 1) {
            // On a network file system, this rank may not see all of the journal yet.
            if (Journal journal(job.path()); journal.size() == done) {
                write_members_table(job.path(), plan, journal);
                has_helped = true;
            }
        }
    });
    if (!ranks.any(has_helped)) {
        ranks.on_root([&] { write_members_table(job.path(), plan, *job.journal); });
    }
    return totals;
}

std::deque<IndexRange> first_tasks(std::deque<IndexRange> tasks, std::int64_t most) {
    for (IndexRange& range : tasks) {
        range.end = std::min(range.end, range.begin + most);
        most -= range.size();
    }
    std::erase_if(tasks, [](const IndexRange& range) { return range.size() == 0; });
    return tasks;
}

class Ensemble {
public:
    Ensemble(const EnsembleStudy& study, FarmJob& job, const Communicator& ranks)
        : plan_(study.plan),
          models_(study.models),
          input_(study.input),
          job_(job),
          ranks_(ranks),
          runner_(job.queue, job.path(), ranks) {
        member_.read = [this]() -> const Setup& { return read_member(); };
    }

    std::string run(std::optional<std::int64_t> most_members) {
        std::deque<IndexRange> tasks;
        ranks_.on_root([&] {
            tasks =
                first_tasks(tasks_left({0, plan_.tasks()}, job_.journal->entries(), plan_.shards),
                            most_members.value_or(plan_.tasks()));
            announce();
        });
        const auto watched = job_.is_watched() ? take_watched(tasks) : std::nullopt;
        const std::string reason = job_.queue.run(
            tasks, [&](std::int64_t task, std::string& results) { run_member(task, results); },
            [&](std::string_view results) { collect(results); }, watched);
        if (conclude_ensemble(job_, plan_, ranks_)) {
            return "";
        }
        return reason.empty() ? "--stop-after" : reason;
    }

private:
    /// Takes the watched member out of the tasks, for the root's team, if it is among them.
    std::optional<std::int64_t> take_watched(std::deque<IndexRange>& tasks) const {
        const std::int64_t member = job_.watching().member;
        const std::int64_t task = member / plan_.shards;
        const auto range = std::find_if(tasks.begin(), tasks.end(), [&](const IndexRange& one) {
            return one.begin <= task && task < one.end;
        });
        if (range == tasks.end() || plan_.member_of(task) != member) {
            return std::nullopt;
        }
        const IndexRange before{std::exchange(range->begin, task + 1), task};
        tasks.insert(range, before);
        std::erase_if(tasks, [](const IndexRange& one) { return one.size() == 0; });
        return task;
    }

    void announce() {
        const std::int64_t done = job_.journal->size();
        job_.console.say(fmt::format(
            "{} {} of {}{} on {}, into {}",
            done > 0 ? fmt::format("Resuming with {} done:", done) : "Running",
            counted(plan_.tasks(), has_evolve_table(input_) ? "evolution" : "member"),
            job_.summary.model,
            plan_.shards > 1 ? fmt::format(" (shard {}/{})", plan_.shard, plan_.shards) : "",
            counted(ranks_.size(), "rank"), job_.path().string()));
    }

    void run_member(std::int64_t task, std::string& results) {
        member_.number = plan_.member_of(task);
        member_.seed = plan_.seed_of(member_.number);
        member_.record = plan_.replicate_of(member_.number) < plan_.kept_replicates
                             ? Member::Record::folder
                             : Member::Record::series;
        member_.watch = nullptr;
        if (job_.is_watched() && member_.number == job_.watching().member) {
            member_.watch = [this](Model& model, std::int64_t step) {
                if (job_.watching().is_due(step, model.finished())) {
                    job_.show(model, step, model.time());
                }
            };
        }
        runner_.run(member_, results);
    }

    const Setup& read_member() {
        const std::int64_t point = plan_.point_of(member_.number);
        if (point != point_read_ || member_.record == Member::Record::folder) {
            plan_.apply(point, input_);
            setup_ = has_evolve_table(input_)
                         ? read_evolution_setup(input_, models_, member_, runner_)
                         : read_member_setup(input_, models_, member_);
            point_read_ = point;
        }
        return setup_;
    }

    void collect(std::string_view results) {
        job_.journal->append(results);
        const auto done = static_cast<double>(job_.journal->size());
        job_.console.show_progress(done / static_cast<double>(plan_.tasks()), [&] {
            return fmt::format("{} of {}", done, counted(plan_.tasks(), "member"));
        });
        const double now = wall_seconds();
        if (now >= next_tables_ && done > members_in_tables_) {
            write_statistics(job_, plan_);
            write_members_table(job_.path(), plan_, *job_.journal);
            job_.write_status("running");
            table_seconds_ = wall_seconds() - now;
            members_in_tables_ = done;
            next_tables_ =
                now + std::max(seconds_between_tables, table_seconds_ / share_for_tables);
        }
        if (members_in_tables_ > 0) {
            job_.queue.reserve_seconds(1.5 * table_seconds_ * done / members_in_tables_);
        }
    }

    const EnsemblePlan& plan_;
    ModelList models_;
    Input input_;
    FarmJob& job_;
    Communicator ranks_;
    MemberRunner runner_;
    Member member_;
    Setup setup_;
    std::int64_t point_read_ = -1;

    double next_tables_ = wall_seconds() + seconds_before_first_tables;
    double table_seconds_ = 0;
    double members_in_tables_ = 0;
};

}  // namespace

bool conclude_ensemble(FarmJob& job, const EnsemblePlan& plan, const Communicator& ranks) {
    const EnsembleTotals totals = write_final_tables(job, plan, ranks);
    ranks.on_root([&] {
        const std::int64_t done = job.journal->size();
        if (totals.failed.count == plan.tasks()) {
            throw RunError(fmt::format("every member failed; member {}: {}",
                                       totals.failed.first_member, totals.failed.first_message));
        }
        job.warn(totals.warned, "gave a warning");
        job.warn(totals.failed, "failed");
        if (done == plan.tasks() && !totals.with_biased_indices.empty()) {
            job.warn(fmt::format(
                "sensitivity.csv leaves out the samples with a failed member or a value of nan, "
                "which biases the indices of {}; narrow the ranges if these matter",
                abbreviated(joined(totals.with_biased_indices), 200)));
        }
        job.console.say(fmt::format("{} of {} done in {}; {} failed.", done,
                                    counted(plan.tasks(), "member"),
                                    format_duration(wall_seconds()), totals.failed.count));
    });
    return ranks.any(ranks.is_root() && job.journal->size() == plan.tasks());
}

ExitCode run_ensemble(const Input& input, ModelList models, const FarmOptions& options,
                      const Communicator& ranks) {
    const EnsembleStudy study(input, models);
    FarmJob job(study, options, ranks);
    return job.run([&] { return Ensemble(study, job, ranks).run(options.run.stop_after_steps); });
}

}  // namespace morphogen
