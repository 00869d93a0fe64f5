#include "run/step_watch.hpp"

#include <algorithm>
#include <array>

#include "run/stop_signals.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {

StepWatch::StepWatch(RunOptions options, const Cadences& cadences, Communicator ranks)
    : options_(std::move(options)),
      cadences_(cadences),
      ranks_(std::move(ranks)),
      last_step_ended_(wall_seconds()),
      last_checkpoint_ended_(last_step_ended_) {}

bool StepWatch::is_out_of_time(double now) const {
    if (!options_.walltime_seconds) {
        return false;
    }
    const double budget = *options_.walltime_seconds;
    // Until a checkpoint has been timed, a hundredth of the budget stands in for it.
    const double reserve = 2 * longest_step_ + std::max(2 * longest_checkpoint_, budget / 100);
    return now + reserve >= budget;
}

StepWatch::Verdict StepWatch::after_step(std::int64_t step) {
    const double now = wall_seconds();
    longest_step_ = std::max(longest_step_, now - last_step_ended_);
    last_step_ended_ = now;
    ++steps_this_leg_;

    const bool checkpoint_is_old =
        cadences_.checkpoint_minutes > 0 &&
        now - last_checkpoint_ended_ >= 60 * cadences_.checkpoint_minutes;
    std::array votes{stop_signal(), is_out_of_time(now) ? 1 : 0, checkpoint_is_old ? 1 : 0};
    ranks_.max_each<int>(votes);
    const auto [signal_number, out_of_time, checkpoint_by_clock] = votes;

    Verdict verdict;
    if (signal_number != 0) {
        verdict.stop_reason = signal_name(signal_number);
    } else if (out_of_time != 0) {
        verdict.stop_reason = "--walltime";
    } else if (steps_this_leg_ == options_.stop_after_steps) {
        verdict.stop_reason = "--stop-after";
    }
    verdict.checkpoint = checkpoint_by_clock != 0 || cadences_.checkpoint_is_due(step);
    return verdict;
}

void StepWatch::note_checkpoint(double seconds_taken) {
    longest_checkpoint_ = std::max(longest_checkpoint_, seconds_taken);
    last_checkpoint_ended_ = wall_seconds();
    last_step_ended_ = last_checkpoint_ended_;
}

}  // namespace morphogen
