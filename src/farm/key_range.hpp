#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/parameters.hpp"
#include "core/random.hpp"

namespace morphogen {

/// A seed for one of many things, which has 53 bits so that it survives being read as a double.
inline std::uint64_t derive_seed(std::uint64_t seed, Purpose purpose, std::uint64_t id,
                                 std::uint64_t step = 0) {
    return Random(seed, purpose, id, step).bits() >> 11U;
}

/// An input key, and the numbers that a farm may give it.
struct KeyRange {
    std::string key;
    double from = 0;
    double to = 0;
    bool logarithmic = false;
    bool whole = false;  ///< known only once the model has declared the key

    /// The number at `position`, from 0 to 1.
    double between_ends(double position) const;
    /// The same, but whole if the key needs that: each whole number then has its share of
    /// positions.
    double at(double position) const;
};

/// Reads `key`, and `from`, `to` and `scale`, which may be left out unless `needs_ends`.
KeyRange read_key_range(const Section& entry, bool needs_ends);

}  // namespace morphogen
