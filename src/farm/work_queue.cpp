#include "farm/work_queue.hpp"

#include <algorithm>
#include <chrono>
#include <thread>
#include <utility>

#include "run/stop_signals.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {
namespace {

constexpr double poll_seconds = 50e-6;
constexpr double shortest_batch_seconds = 0.02;
/// With many ranks, batches grow so that the root has at most 10,000 reports a second to read.
constexpr double batch_seconds_per_rank = 1e-4;
constexpr double longest_batch_seconds = 10;
/// A batch should last this many times as long as the longest likely wait for it.
constexpr double work_per_wait = 50;

/// Answers mostly come at once. A longer wait should leave the core to others.
void pause_if_long(double waiting_since) {
    if (wall_seconds() - waiting_since > 2e-3) {
        std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
}

}  // namespace

WorkQueue::WorkQueue(const Communicator& ranks, int team_size,
                     std::optional<double> walltime_seconds)
    : ranks_(ranks.split(0)),
      team_(ranks.split(ranks.rank() / team_size)),
      walltime_seconds_(walltime_seconds) {}

std::string WorkQueue::run(std::deque<IndexRange> tasks, const Work& work, const Collect& collect,
                           std::optional<std::int64_t> roots_own) {
    if (ranks_.is_root()) {
        dispatcher_.emplace(std::move(tasks), ranks_, team_.size());
    }
    roots_own_ = roots_own;
    collect_ = collect;
    stop_reason_.clear();
    root_knows_of_stop_ = false;
    failure_.reset();
    while (const auto task = next_task()) {
        const double start = wall_seconds();
        last_step_ended_ = start;
        attempt([&] { work(*task, results_); });
        working_seconds_ += wall_seconds() - start;
        if (!team_.is_root()) {
            results_.clear();
        }
    }
    ranks_.together([&] {
        if (failure_) {
            failure_->raise();
        }
    });
    ranks_.broadcast(stop_reason_);
    return stop_reason_;
}

bool WorkQueue::should_stop() {
    const double now = wall_seconds();
    longest_step_ = std::max(longest_step_, now - std::exchange(last_step_ended_, now));
    if (now >= next_poll_) {
        watch_for_stop();
        if (ranks_.is_root()) {
            serve();
        } else if (team_.is_root()) {
            listen();
        }
        last_step_ended_ = wall_seconds();
        working_seconds_ -= last_step_ended_ - now;
        next_poll_ = last_step_ended_ + poll_seconds;
    }
    // Each rank has its own clock and signals, so the leader may not be the first to know.
    const std::string reason = team_.first_message(stop_reason_);
    if (reason.empty()) {
        return false;
    }
    stop(reason);
    return true;
}

std::optional<std::int64_t> WorkQueue::next_task() {
    std::optional<std::int64_t> task;
    if (ranks_.is_root()) {
        task = next_task_on_root();
    } else if (team_.is_root()) {
        watch_for_stop();
        if ((batch_.size() > 0 && stop_reason_.empty()) || fetch_batch()) {
            task = batch_.begin++;
            ++started_in_batch_;
        }
    }
    if (team_.size() > 1) {
        team_.broadcast(task);
    }
    return task;
}

std::optional<std::int64_t> WorkQueue::next_task_on_root() {
    for (const double start = wall_seconds();; pause_if_long(start)) {
        watch_for_stop();
        serve();
        if (roots_own_) {
            return std::exchange(roots_own_, std::nullopt);
        }
        if (const IndexRange task = dispatcher_->take(1); task.size() > 0) {
            return task.begin;
        }
        // A team that is still at work may yet give tasks back.
        if (dispatcher_->all_teams_wait()) {
            dispatcher_->dismiss_teams();
            attempt([&] { collect_(std::exchange(results_, {})); });
            return std::nullopt;
        }
    }
}

bool WorkQueue::fetch_batch() {
    const double asked = wall_seconds();
    if (const auto done = static_cast<double>(std::exchange(started_in_batch_, 0)); done > 0) {
        const double fitting = done * batch_seconds_ / (asked - batch_started_);
        batch_size_ = static_cast<std::int64_t>(std::clamp(fitting, 1.0, 64 * done));
    }
    send_report(batch_size_);
    for (;; pause_if_long(asked)) {
        const auto order = Order::receive_if_any(ranks_);
        if (!order) {
            watch_for_stop();
            if (!stop_reason_.empty() && !root_knows_of_stop_) {
                send_report(0);
            }
        } else if (order->kind != Order::Kind::stop) {
            batch_ = order->tasks;
            batch_started_ = wall_seconds();
            batch_seconds_ = std::clamp(std::max(work_per_wait * order->root_step_seconds,
                                                 batch_seconds_per_rank * ranks_.size()),
                                        shortest_batch_seconds, longest_batch_seconds);
            return order->kind == Order::Kind::work;
        }
    }
}

void WorkQueue::watch_for_stop() {
    if (stop_signal() != 0) {
        stop(signal_name(stop_signal()));
    } else if (walltime_seconds_) {
        // A fiftieth is for the checkpoints of the members that are interrupted.
        const double reserve = 2 * longest_step_ + *walltime_seconds_ / 50 + reserved_seconds_;
        if (wall_seconds() + reserve >= *walltime_seconds_) {
            stop("--walltime");
        }
    }
}

void WorkQueue::stop(std::string_view reason) {
    if (stop_reason_.empty()) {
        stop_reason_ = reason;
    }
    if (dispatcher_) {
        dispatcher_->stop();
    }
}

void WorkQueue::serve() {
    for (const Report& report : dispatcher_->serve()) {
        if (!report.stop_reason.empty()) {
            stop(report.stop_reason);
        }
        attempt([&] { collect_(report.results); });
    }
    if (wall_seconds() - last_handed_in_ > shortest_batch_seconds) {
        attempt([&] { collect_(std::exchange(results_, {})); });
        last_handed_in_ = wall_seconds();
    }
}

void WorkQueue::listen() {
    // A team that has not asked for work can only be told to stop.
    if (Order::receive_if_any(ranks_)) {
        stop("the root");
        root_knows_of_stop_ = true;
    }
    const bool is_overdue = wall_seconds() - batch_started_ > 2 * batch_seconds_;
    if (is_overdue && (batch_.size() > 0 || !results_.empty())) {
        send_report(0);
    }
}

void WorkQueue::send_report(std::int64_t wanted) {
    const bool brings_stop = !stop_reason_.empty() && !std::exchange(root_knows_of_stop_, true);
    Report{wanted, std::exchange(batch_, {}), brings_stop ? stop_reason_ : "",
           std::exchange(results_, {})}
        .send(ranks_);
}

void WorkQueue::attempt(const std::function<void()>& action) {
    try {
        action();
    } catch (const std::exception& error) {
        failure_ = failure_.value_or(Failure::from(error));
        stop("an error");
    }
}

}  // namespace morphogen
