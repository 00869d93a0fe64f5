#pragma once

#include <functional>
#include <optional>
#include <string>

#include "farm/checked_input.hpp"
#include "farm/journal.hpp"
#include "farm/work_queue.hpp"
#include "insitu/catalyst.hpp"
#include "io/summary.hpp"
#include "run/console.hpp"
#include "run/run_options.hpp"

namespace morphogen {

struct FarmOptions {
    /// Its `stop_after_steps` counts members in an ensemble, and generations in an evolution.
    RunOptions run;
    std::int64_t ranks_per_member = 1;
    std::vector<std::string> warnings{};  ///< about the command line
};

/// What ensembles and evolutions share: the queue, the folder with its journal and summary, and the
/// rules for resuming.
class FarmJob {
public:
    /// `study` must outlive this.
    FarmJob(const CheckedInput& study, const FarmOptions& options, const Communicator& ranks);

    /// Prepares the folder and, unless it is finished already, calls `work`. That returns why it
    /// stopped early, or nothing. If it throws, the summary names the cause. Collective.
    ExitCode run(const std::function<std::string()>& work);

    const std::filesystem::path& path() const { return folder_->path(); }

    /// Whether Catalyst is to see anything. It runs on the root's team, the only one to call
    /// `show`.
    bool is_watched() const { return !options_.catalyst.scripts.empty(); }
    const CatalystSettings& watching() const { return options_.catalyst; }
    void show(Model& model, std::int64_t step, double time);

    // These are for the root alone.
    void warn(const std::string& message);
    /// Says how many of the recorded members something `happened` to, if any.
    void warn(const Tally& tally, std::string_view happened);
    void count_members(std::int64_t total, std::int64_t failed);
    void write_status(const std::string& status, const std::string& reason = "");

    WorkQueue queue;
    Console console;
    Summary summary;
    std::optional<Journal> journal;  ///< on the root

private:
    void start_catalyst(Model* sample);
    /// Returns whether there is anything left to do.
    bool take_over_earlier_legs();

    const CheckedInput& study_;
    RunOptions options_;
    Communicator ranks_;
    std::optional<OutputFolder> folder_;
    std::optional<Catalyst> catalyst_;
    double started_;
    double earlier_seconds_ = 0;
    double working_seconds_ = 0;  ///< the mean over the ranks, known at the end
};

/// The parts of `tasks` that `done`, which is in member order, does not cover.
std::deque<IndexRange> tasks_left(IndexRange tasks, std::span<const Journal::Entry> done,
                                  std::int64_t members_per_task = 1);

}  // namespace morphogen
