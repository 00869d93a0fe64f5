#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string>

#include "core/error.hpp"

namespace morphogen {

/// When a moving form gives up, and what it then says.
struct FormLimits {
    std::int64_t max_nodes = 0;
    std::string max_nodes_key;
    std::string advice_if_diverged;  ///< such as "try a lower growth.rate"

    void require_few_enough(std::int64_t nodes, const std::string& noun, double time) const {
        if (nodes > max_nodes) {
            throw RunError(fmt::format("at t = {:.6g} the {} has {} nodes, more than {}", time,
                                       noun, nodes, max_nodes_key));
        }
    }
    void require_finite(bool is_finite, const std::string& noun) const {
        if (!is_finite) {
            throw RunError(
                fmt::format("diverged: the {} is no longer finite; {}", noun, advice_if_diverged));
        }
    }
};

}  // namespace morphogen
