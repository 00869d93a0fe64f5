#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "insitu/catalyst_settings.hpp"
#include "io/output_folder.hpp"

namespace morphogen {

/// How one leg of a job is run. Nothing here changes its results.
struct RunOptions {
    std::filesystem::path folder;
    ExistingResults existing = ExistingResults::refuse;
    std::optional<double> walltime_seconds{};
    std::optional<std::int64_t> stop_after_steps{};  ///< counted from the start of this leg
    bool quiet = false;
    CatalystSettings catalyst{};
};

}  // namespace morphogen
