#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/model.hpp"

namespace morphogen {

/// The content of summary.json.
struct Summary {
    std::string command = "run";
    std::string status = "running";  ///< then "finished", "stopped" or "failed"
    std::string reason{};            ///< why it stopped or failed
    std::string model{};
    std::uint64_t seed = 0;
    std::int64_t steps = 0;
    double time = 0;
    int ranks = 1;
    std::vector<Observable> timings{};  ///< seconds, over all legs
    std::vector<Observable> observables{};
    std::vector<Observable> members{};  ///< of a farm: how many in all, finished and failed
    std::vector<std::string> warnings{};
};

void write_summary(const std::filesystem::path& folder, const Summary& summary);

/// The status, timings and warnings of the summary in `folder`, if it has a readable one.
std::optional<Summary> read_summary(const std::filesystem::path& folder,
                                    const char* name = "summary.json");

/// The observables in the summary in `folder`. Throws RunError if it cannot be read.
std::vector<Observable> read_final_observables(const std::filesystem::path& folder);

const char* program_version();

}  // namespace morphogen
