#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <set>

#include "core/failure_meeting.hpp"
#include "farm/outcome.hpp"
#include "farm/work_queue.hpp"
#include "run/setup.hpp"

namespace morphogen {

/// Thrown through a member when the job has to stop. It is no error, and no std::exception.
struct Interrupted {};

struct Member {
    /// How much of it is remembered. The rows at listed times always are.
    enum class Record { final_values, series, folder };

    std::int64_t number = 0;
    std::uint64_t seed = 0;
    Record record = Record::final_values;
    /// Reads its input. What this throws is the member's failure. For a member with a folder, the
    /// resolved input must be complete.
    std::function<const Setup&()> read{};
    /// If set, it sees the model at the start and after each step.
    std::function<void(Model&, std::int64_t step)> watch{};
};

/// Runs members on one team of a queue. All calls are collective over the team.
///
/// A member that has run for a while is checkpointed in its folder, by the clock and when the job
/// stops, so that one which outlasts a job's wall time still gets done.
class MemberRunner {
public:
    /// Collective over `ranks`, which are all of the job's.
    MemberRunner(WorkQueue& queue, std::filesystem::path folder, const Communicator& ranks);

    /// Appends the member's record to `results`, unless the job stops first.
    void run(const Member& member, std::string& results);

    /// Runs a member that is only a part of another, and leaves no trace. Throws Interrupted.
    const Outcome& run_within(const Member& member);

    /// Keeps the queue going, and throws Interrupted if the job has to stop.
    void between_steps();

private:
    class Attempt;

    WorkQueue& queue_;
    std::filesystem::path folder_;
    FailureMeeting meeting_;
    std::set<std::int64_t> checkpointed_;
    OutcomePacker packer_;
    Outcome outcome_;
    Outcome inner_outcome_;
};

/// Reads a member's input as quickly as its kind of record allows.
Setup read_member_setup(Input& input, ModelList models, const Member& member);

}  // namespace morphogen
