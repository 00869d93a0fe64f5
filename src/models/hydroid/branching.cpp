#include <algorithm>

#include "core/random.hpp"
#include "models/hydroid/generation.hpp"

namespace morphogen::hydroid {
namespace {

constexpr Purpose branching("hydroid: branching");

/// `count` different numbers below `total`, ascending, each such set as likely as any other.
std::vector<std::int64_t> sample(std::int64_t count, std::int64_t total, Random& random) {
    std::vector<std::int64_t> chosen;
    chosen.reserve(count);
    if (2 * count > total) {  // repeats would be common, so draw the numbers to leave out
        const std::vector<std::int64_t> left_out = sample(total - count, total, random);
        auto next_left_out = left_out.begin();
        for (std::int64_t number = 0; number < total; ++number) {
            if (next_left_out != left_out.end() && *next_left_out == number) {
                ++next_left_out;
            } else {
                chosen.push_back(number);
            }
        }
    }
    while (std::ssize(chosen) < count) {
        const std::int64_t sorted = std::ssize(chosen);
        while (std::ssize(chosen) < count) {
            chosen.push_back(static_cast<std::int64_t>(random.below(total)));
        }
        std::sort(chosen.begin() + sorted, chosen.end());
        std::inplace_merge(chosen.begin(), chosen.begin() + sorted, chosen.end());
        chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
    }
    return chosen;
}

}  // namespace

/// The free slots are numbered in an order that ranks agree on, from the tiles' counts alone. Every
/// rank draws the same numbers, and looks up those that fall in its own tiles.
std::int64_t start_branches(Colony& colony, const Generation& generation, std::int64_t wanted) {
    const std::vector<std::int64_t> counts = colony.free_slots_by_tile();
    const std::vector<std::int64_t> first = colony.map().first_numbers(counts);
    Random random(generation.seed, branching, 0, generation.number);
    const auto chosen = sample(std::min(wanted, first.back()), first.back(), random);

    std::vector<Slot> slots;
    for (int tile = 0; tile < colony.map().size(); ++tile) {
        if (counts[tile] > 0 && colony.tiles().owns(tile)) {
            for (auto number = std::ranges::lower_bound(chosen, first[tile]);
                 number != chosen.end() && *number < first[tile] + counts[tile]; ++number) {
                slots.push_back(colony.free_slot(tile, *number - first[tile]));
            }
        }
    }
    for (const Slot& slot : slots) {
        colony.change(slot.place, [&](Site& site) {
            site.tips |= only(slot.direction);
            site.branches |= only(slot.direction);
        });
    }
    colony.share_changes();
    return std::ssize(chosen);
}

}  // namespace morphogen::hydroid
