#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/parameters.hpp"

namespace morphogen {

/// The [catalyst] table. Nothing in it changes a result, so it is no part of the resolved input.
struct CatalystSettings {
    std::vector<std::string> scripts{};  ///< absolute paths; without any, nothing is watched
    std::vector<std::string> arguments{};
    std::int64_t every = 1;
    std::int64_t member = 0;

    bool is_due(std::int64_t step, bool is_last) const {
        return step == 0 || is_last || (every > 0 && step % every == 0);
    }
};

CatalystSettings read_catalyst_settings(const Section& table);

}  // namespace morphogen
