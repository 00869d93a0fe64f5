#pragma once

#include <cstdint>
#include <string>

#include "core/communicator.hpp"
#include "run/run_options.hpp"
#include "run/setup.hpp"

namespace morphogen {

/// Decides after each step whether to checkpoint or stop.
///
/// Clocks differ and signals arrive at different moments, so the ranks vote: otherwise one would
/// start writing a checkpoint while the others wait for it in the next step.
class StepWatch {
public:
    struct Verdict {
        bool checkpoint = false;
        std::string stop_reason;  ///< empty to go on
    };

    StepWatch(RunOptions options, const Cadences& cadences, Communicator ranks);

    /// Collective.
    Verdict after_step(std::int64_t step);
    void note_checkpoint(double seconds_taken);

private:
    bool is_out_of_time(double now) const;

    RunOptions options_;
    Cadences cadences_;
    Communicator ranks_;
    std::int64_t steps_this_leg_ = 0;
    double last_step_ended_;
    double last_checkpoint_ended_;
    double longest_step_ = 0;
    double longest_checkpoint_ = 0;
};

}  // namespace morphogen
