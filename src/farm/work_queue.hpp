#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/communicator.hpp"
#include "core/error.hpp"
#include "farm/dispatcher.hpp"

namespace morphogen {

/// Deals numbered tasks to teams of ranks as they fall idle.
///
/// The root works like any other rank, and answers the others between the steps of its own task.
/// They take tasks in batches that make the wait for an answer negligible, and give back what they
/// have not started if a batch turns out slow.
class WorkQueue {
public:
    /// Does one task on all ranks of a team. Its last act is to append what it found to `results`.
    using Work = std::function<void(std::int64_t task, std::string& results)>;
    /// Takes, on the root, the results of any number of tasks. It is called several times a second
    /// even if there are none.
    using Collect = std::function<void(std::string_view results)>;

    /// `team_size` must divide the number of ranks.
    WorkQueue(const Communicator& ranks, int team_size, std::optional<double> walltime_seconds);

    const Communicator& team() const { return team_; }

    /// Does the tasks that the root names. Returns why it stopped early, or nothing if it did not.
    /// If `work` or `collect` throws, the rest is stopped, and all ranks throw. Collective.
    /// `roots_own` is one more task, which the root's team does first.
    std::string run(std::deque<IndexRange> tasks, const Work& work, const Collect& collect,
                    std::optional<std::int64_t> roots_own = {});

    /// A task must ask this between its steps, on all ranks of its team, and return if so.
    bool should_stop();

    /// Stops this much earlier within the wall time.
    void reserve_seconds(double seconds) { reserved_seconds_ = seconds; }

    /// The time that this rank has spent in tasks, less that of keeping the queue going.
    double working_seconds() const { return working_seconds_; }

private:
    std::optional<std::int64_t> next_task();
    std::optional<std::int64_t> next_task_on_root();
    bool fetch_batch();

    void watch_for_stop();
    void stop(std::string_view reason);
    void serve();
    void listen();
    void send_report(std::int64_t wanted);
    void attempt(const std::function<void()>& action);

    Communicator ranks_;  // a private copy, so that no other message is taken for one of ours
    Communicator team_;
    std::optional<double> walltime_seconds_;
    double reserved_seconds_ = 0;
    double working_seconds_ = 0;
    double longest_step_ = 0;
    double last_step_ended_ = 0;
    double next_poll_ = 0;

    std::optional<Dispatcher> dispatcher_;  ///< on the root
    std::optional<std::int64_t> roots_own_;
    Collect collect_;
    std::string results_;
    double last_handed_in_ = 0;
    std::string stop_reason_;
    bool root_knows_of_stop_ = false;
    std::optional<Failure> failure_;

    IndexRange batch_;
    std::int64_t started_in_batch_ = 0;
    std::int64_t batch_size_ = 1;
    double batch_started_ = 0;
    double batch_seconds_ = 0;
};

}  // namespace morphogen
