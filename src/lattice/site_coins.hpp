#pragma once

#include <cstdint>

#include "core/communicator.hpp"
#include "core/random.hpp"

namespace morphogen {

/// A biased coin for every site of a lattice, whose fall does not depend on who asks for it.
class SiteCoins {
public:
    SiteCoins(double probability, std::uint64_t seed, Purpose purpose, std::uint64_t step = 0)
        : probability_(probability), seed_(seed), purpose_(purpose), step_(step) {}

    /// Writes 1 (with the probability) or 0 for each of the sites `x` of row `y`.
    void toss(IndexRange x, std::int64_t y, std::uint8_t* outcomes) const;

private:
    std::uint64_t toss_64(std::int64_t group, std::int64_t y) const;

    double probability_;
    std::uint64_t seed_;
    Purpose purpose_;
    std::uint64_t step_;
};

}  // namespace morphogen
