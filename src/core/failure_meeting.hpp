#pragma once

#include "core/communicator.hpp"
#include "core/error.hpp"

namespace morphogen {

/// Where ranks that caught an exception find out whether the others did too.
///
/// Most errors are thrown on all ranks alike. One that is not would leave the others waiting in a
/// collective for ever, so a rank that stays alone here ends the whole job.
class FailureMeeting {
public:
    explicit FailureMeeting(const Communicator& ranks) : ranks_(ranks.split(0)) {}

    /// Returns once every rank has come. Otherwise prints the failure and aborts the job.
    void attend(const Failure& failure, double patience_seconds = 5) const;
    /// For a rank without a failure, where all ranks come by in any case.
    void pass() const;

private:
    Communicator ranks_;  // a private copy, so that no pending collective is matched by mistake
};

}  // namespace morphogen
