#pragma once

#include <mpi.h>

#include <cstdint>
#include <string>
#include <vector>

#include "core/snapshot.hpp"

namespace morphogen {

/// All that morphogen asks of ParaView. It is implemented in a module that is loaded on demand, so
/// that the program neither needs ParaView nor pays for loading it. All calls are collective.
class Bridge {
public:
    virtual ~Bridge() = default;

    /// Whether this rank could open a view. Without a display, trying would abort the process.
    virtual bool can_render() = 0;
    /// Makes scripts that ask for a view fail with an error instead.
    virtual void forbid_rendering() = 0;

    virtual void add_pipeline(const std::string& script,
                              const std::vector<std::string>& arguments) = 0;
    virtual void drop_pipeline(std::size_t index) = 0;

    /// Hands over this rank's piece. Scripts are loaded the first time; they run if `execute`.
    /// Returns, for each pipeline, why it failed on this rank, or nothing.
    virtual std::vector<std::string> process(const Snapshot& snapshot, std::int64_t step,
                                             double time, bool execute) = 0;
};

/// The module's one exported function. ParaView can be started only once in a process.
using OpenBridge = Bridge*(MPI_Comm ranks);
constexpr const char* open_bridge_name = "morphogen_open_bridge";

}  // namespace morphogen
