#pragma once

#include <cstdint>

#include "core/random.hpp"
#include "lattice/bit_rows.hpp"

namespace morphogen {

/// A biased coin for every site of a lattice, whose fall does not depend on who asks for it.
class SiteCoins {
public:
    SiteCoins(double probability, std::uint64_t seed, Purpose purpose, std::uint64_t step = 0)
        : probability_(probability), seed_(seed), purpose_(purpose), step_(step) {}

    /// The coins of row `y` from x = 64 * column on, a bit each, which is 1 with the probability.
    /// Only the `wanted` ones are tossed, and the rest are 0.
    Word toss(std::int64_t column, std::int64_t y, Word wanted) const;

private:
    double probability_;
    std::uint64_t seed_;
    Purpose purpose_;
    std::uint64_t step_;
};

}  // namespace morphogen
