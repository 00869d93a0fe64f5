#include "lattice/site_coins.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace morphogen {
namespace {

constexpr std::int64_t group_size = 64;

/// Each byte's eight bits, a byte apiece.
constexpr auto spread_bits = [] {
    std::array<std::array<std::uint8_t, 8>, 256> table{};
    for (unsigned byte = 0; byte < table.size(); ++byte) {
        for (unsigned bit = 0; bit < 8; ++bit) {
            table[byte][bit] = (byte >> bit) & 1U;
        }
    }
    return table;
}();

}  // namespace

/// Each of 64 sites compares a uniform number of its own with the probability, one binary digit at
/// a time and all sites at once. Half are decided at each digit, so about eight words settle all.
std::uint64_t SiteCoins::toss_64(std::int64_t group, std::int64_t y) const {
    std::uint64_t undecided = ~std::uint64_t{0};
    if (probability_ >= 1) {
        return undecided;
    }
    Random random(seed_, purpose_, static_cast<std::uint64_t>(y) << 32U | group, step_);
    std::uint64_t below = 0;
    for (auto digits = static_cast<std::uint64_t>(probability_ * 0x1p64);
         digits != 0 && undecided != 0; digits <<= 1U) {
        const std::uint64_t differing = undecided & random.bits();
        below |= (digits >> 63U) != 0 ? differing : 0;
        undecided &= ~differing;
    }
    return below;
}

void SiteCoins::toss(IndexRange x, std::int64_t y, std::uint8_t* outcomes) const {
    for (std::int64_t at = x.begin; at < x.end;) {
        const std::uint64_t bits = toss_64(at / group_size, y);
        std::array<std::uint8_t, group_size> group{};
        for (std::size_t byte = 0; byte < 8; ++byte) {
            std::memcpy(&group[8 * byte], spread_bits[(bits >> (8 * byte)) & 0xffU].data(), 8);
        }
        const std::int64_t count = std::min(x.end - at, group_size - at % group_size);
        std::copy_n(&group[at % group_size], count, outcomes + (at - x.begin));
        at += count;
    }
}

}  // namespace morphogen
