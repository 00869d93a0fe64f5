#include "farm/job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/memory.hpp"
#include "core/text.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {
namespace {

int checked_team_size(std::int64_t wanted, const Communicator& ranks) {
    if (ranks.size() % wanted != 0) {
        throw InputError(fmt::format("--ranks-per-member {}: must divide the job's {}", wanted,
                                     counted(ranks.size(), "rank")));
    }
    return static_cast<int>(wanted);
}

}  // namespace

FarmJob::FarmJob(const CheckedInput& study, const FarmOptions& options, const Communicator& ranks)
    : queue(ranks, checked_team_size(options.ranks_per_member, ranks),
            options.run.walltime_seconds),
      console(ranks, options.run.quiet),
      summary{.command = study.command,
              .model = study.model,
              .seed = study.seed,
              .ranks = ranks.size()},
      study_(study),
      options_(options.run),
      ranks_(ranks),
      started_(wall_seconds()) {
    expect_a_member_on_each_of(ranks);
    // Before the folder: an input that cannot be built must cost no results.
    const TriedMember sample = study.try_a_member(queue.team());
    folder_.emplace(options_.folder, options_.existing, ranks,
                    Author{study.command, study.input.name()});
    for (const auto* warnings : {&options.warnings, &sample.warnings, &folder_->warnings()}) {
        for (const std::string& warning : *warnings) {
            warn(warning);
        }
    }
    if (is_watched()) {
        start_catalyst(sample.model.get());
    }
}

void FarmJob::start_catalyst(Model* sample) {
    study_.require_watchable(watching().member);
    ranks_.together([&] {
        // This communicates, but only within a team, and fails on all of it alike.
        if (sample != nullptr && ranks_.rank() < queue.team().size()) {
            catalyst_.emplace(watching(), study_.model, *sample, path(), queue.team());
        }
    });
}

void FarmJob::show(Model& model, std::int64_t step, double time) {
    if (catalyst_) {
        for (const std::string& failure : catalyst_->show(model, step, time)) {
            warn(failure + "; going on without it");
        }
    }
}

bool FarmJob::take_over_earlier_legs() {
    Summary earlier{.command = summary.command};
    ranks_.on_root([&] { earlier = read_summary(path()).value_or(earlier); });
    ranks_.broadcast(earlier.command);
    ranks_.broadcast(earlier.status);
    if (earlier.command != summary.command) {
        throw InputError(fmt::format("cannot resume {}: it was written by `morphogen {}`",
                                     path().string(), earlier.command));
    }
    const Declarations stored =
        study_.declarations_of(Input::from_text(folder_->stored_input(), path() / "input.toml"));
    const bool extended = check_resumable(stored, study_.declarations, path());
    if (earlier.status == "finished" && !extended) {
        return false;
    }
    ranks_.on_root([&] {
        if (earlier.status == "finished" && !std::filesystem::exists(Journal::path_in(path()))) {
            throw InputError(fmt::format("cannot resume: {} is gone; --overwrite starts again",
                                         Journal::path_in(path()).string()));
        }
    });
    earlier_seconds_ = earlier.timings.empty() ? 0 : earlier.timings.front().value;
    return true;
}

ExitCode FarmJob::run(const std::function<std::string()>& work) {
    const bool resumes =
        options_.existing == ExistingResults::resume && !folder_->stored_input().empty();
    if (!resumes) {
        folder_->start_afresh();
    } else if (!take_over_earlier_legs()) {
        console.say(fmt::format("{} is already finished.", path().string()));
        return ExitCode::finished;
    }
    ranks_.on_root([&] {
        journal.emplace(path());
        if (journal->damaged_bytes() > 0) {
            warn(fmt::format("the last {} of {} cannot be read; those members are run again",
                             counted(journal->damaged_bytes(), "byte"),
                             Journal::path_in(path()).string()));
        }
        // Before the new input is stored, which must never stand beside an old "finished".
        write_status("running");
    });
    folder_->store_input(study_.resolved_input);
    try {
        const std::string stop_reason = work();
        working_seconds_ = ranks_.sum(queue.working_seconds()) / ranks_.size();
        ranks_.on_root([&] {
            if (!stop_reason.empty()) {
                journal->sync();
            }
            std::error_code holds_members;
            std::filesystem::remove(member_folder(path(), 0).parent_path(), holds_members);
            write_status(stop_reason.empty() ? "finished" : "stopped", stop_reason);
        });
        if (stop_reason.empty()) {
            return ExitCode::finished;
        }
        console.say(fmt::format("Stopped by {}. Add --resume to go on.", stop_reason));
        return ExitCode::stopped;
    } catch (const std::exception& error) {
        try {
            if (ranks_.is_root()) {
                write_status("failed", Failure::from(error).message);
            }
        } catch (const RunError&) {
            // The disk may be full; the first cause is the one to report.
        }
        throw;
    }
}

void FarmJob::warn(const std::string& message) {
    console.warn(message);
    summary.warnings.push_back(message);
}

void FarmJob::warn(const Tally& tally, std::string_view happened) {
    if (tally.count > 0) {
        warn(fmt::format("{} of {} {}; the first is member {}: {}", tally.count,
                         counted(journal->size(), "member"), happened, tally.first_member,
                         tally.first_message));
    }
}

void FarmJob::count_members(std::int64_t total, std::int64_t failed) {
    summary.members = {{"total", static_cast<double>(total)},
                       {"finished", static_cast<double>(journal->size() - failed)},
                       {"failed", static_cast<double>(failed)}};
}

void FarmJob::write_status(const std::string& status, const std::string& reason) {
    summary.status = status;
    summary.reason = reason;
    summary.timings = {{"total", earlier_seconds_ + wall_seconds()},
                       {"last_leg_without_start_up", wall_seconds() - started_},
                       {"last_leg_in_members", working_seconds_}};
    write_summary(path(), summary);
}

std::deque<IndexRange> tasks_left(IndexRange tasks, std::span<const Journal::Entry> done,
                                  std::int64_t members_per_task) {
    std::deque<IndexRange> left;
    for (const Journal::Entry& entry : done) {
        const std::int64_t task = entry.member / members_per_task;
        if (task > tasks.begin) {
            left.push_back({tasks.begin, task});
        }
        tasks.begin = task + 1;
    }
    if (tasks.size() > 0) {
        left.push_back(tasks);
    }
    return left;
}

}  // namespace morphogen
