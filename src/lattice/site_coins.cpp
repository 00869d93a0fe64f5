#include "lattice/site_coins.hpp"

namespace morphogen {
namespace {

/// Each of 64 sites compares a uniform number of its own with the probability, one binary digit at
/// a time and all sites at once. Half are decided at each digit, so about eight words settle all.
struct Comparison {
    Random random;
    std::uint64_t digits;  ///< of the probability, the next one highest
    Word undecided;
    Word below = 0;

    template <int Count>
    void take_digits() {
#pragma GCC unroll 8
        for (int digit = 0; digit < Count; ++digit, digits <<= 1U) {
            const Word differing = undecided & random.bits();
            below |= (digits >> 63U) != 0 ? differing : 0;
            undecided &= ~differing;
        }
    }
};

}  // namespace

Word SiteCoins::toss(std::int64_t column, std::int64_t y, Word wanted) const {
    if (probability_ >= 1) {
        return wanted;
    }
    Comparison sites{Random(seed_, purpose_, static_cast<std::uint64_t>(y) << 32U | column, step_),
                     static_cast<std::uint64_t>(probability_ * 0x1p64), wanted};
    // Taking too many digits does no harm, and is faster than asking after each.
    if (sites.digits << 4U != 0) {
        sites.take_digits<8>();
    }
    while (sites.digits != 0 && sites.undecided != 0) {
        sites.take_digits<4>();
    }
    return sites.below;
}

}  // namespace morphogen
