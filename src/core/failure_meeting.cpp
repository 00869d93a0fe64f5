#include "core/failure_meeting.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <thread>

namespace morphogen {

void FailureMeeting::pass() const {
    MPI_Request everyone = MPI_REQUEST_NULL;
    MPI_Ibarrier(ranks_.native(), &everyone);
    MPI_Wait(&everyone, MPI_STATUS_IGNORE);
}

void FailureMeeting::attend(const Failure& failure, double patience_seconds) const {
    // Higher ranks wait longer, so that the first failed rank is usually the only one to print.
    const double deadline = MPI_Wtime() + patience_seconds + 0.5 * std::log2(1.0 + ranks_.rank());

    MPI_Request everyone = MPI_REQUEST_NULL;
    MPI_Ibarrier(ranks_.native(), &everyone);
    while (MPI_Wtime() < deadline) {
        int arrived = 0;
        MPI_Test(&everyone, &arrived, MPI_STATUS_IGNORE);
        if (arrived != 0) {
            return;
        }
        std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
    fmt::print(stderr, "morphogen: error on rank {}: {}\n", ranks_.rank(), failure.message);
    MPI_Abort(ranks_.native(), static_cast<int>(failure.code));
}

}  // namespace morphogen
