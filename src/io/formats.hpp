#pragma once

#include <cstdint>

namespace morphogen {

// Stored in the files. Raise one only together with code that still reads the older versions.
constexpr std::int64_t summary_format = 1;  ///< also stands for the tables beside the summary
constexpr std::int64_t frame_format = 1;
constexpr std::int64_t history_format = 1;
constexpr std::int64_t checkpoint_format = 1;
/// Also stands for how the farm derives seeds, samples and offspring, since a resumed job derives
/// them again.
constexpr std::int64_t journal_format = 1;

}  // namespace morphogen
