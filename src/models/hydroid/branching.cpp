// The free slots are numbered in an order that does not depend on the ranks. Each rank makes its
// share of one series of draws, and sends each number to the rank that keeps its column of tiles.
// That rank drops repeats, and tells the tiles' owners.

#include <algorithm>

#include "core/random.hpp"
#include "models/hydroid/generation.hpp"

namespace morphogen::hydroid {
namespace {

constexpr Purpose branching("hydroid: branching");

using Numbers = std::vector<std::int64_t>;

/// Draws until there are `count` different numbers. Returns those that this rank keeps, ascending.
Numbers draw_distinct(std::int64_t count, const TileNumbers& numbers, Random random,
                      const Communicator& ranks) {
    Numbers chosen;
    std::int64_t draws = 0;
    for (std::int64_t missing = count; missing > 0;
         missing = count - ranks.sum(std::ssize(chosen))) {
        const IndexRange share = ranks.share_of(missing);
        random.seek(draws + share.begin);
        draws += missing;
        Numbers drawn(share.size());
        // The remainder favours low numbers by less than one part in a billion.
        std::ranges::generate(drawn, [&] { return random.bits() % numbers.total(); });
        drawn = deliver(
            std::move(drawn), [&](std::int64_t number) { return numbers.keeper_of(number); },
            ranks);
        std::ranges::sort(drawn);
        const auto first_new = chosen.insert(chosen.end(), drawn.begin(), drawn.end());
        std::inplace_merge(chosen.begin(), first_new, chosen.end());
        chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
    }
    return chosen;
}

/// Each set of `count` numbers is as likely as any other.
Numbers sample(std::int64_t count, const TileNumbers& numbers, const Random& random,
               const Communicator& ranks) {
    if (2 * count <= numbers.total()) {
        return draw_distinct(count, numbers, random, ranks);
    }
    // Repeats would be common, so draw the numbers to leave out.
    const Numbers left_out = draw_distinct(numbers.total() - count, numbers, random, ranks);
    Numbers chosen;
    for (const TileNumbers::Entry& tile : numbers.kept()) {
        for (std::int64_t number = tile.first; number < tile.first + tile.count; ++number) {
            if (!std::ranges::binary_search(left_out, number)) {
                chosen.push_back(number);
            }
        }
    }
    return chosen;
}

struct Choice {
    LatticePoint corner;
    std::int64_t number_in_tile = 0;
};

std::vector<Choice> choices_of(const Numbers& chosen, const TileNumbers& numbers) {
    std::vector<Choice> choices;
    choices.reserve(chosen.size());
    auto tile = numbers.kept().begin();
    for (const std::int64_t number : chosen) {
        while (number >= tile->first + tile->count) {
            ++tile;
        }
        choices.push_back({tile->corner, number - tile->first});
    }
    return choices;
}

}  // namespace

std::int64_t start_branches(Colony& colony, const Generation& generation, std::int64_t wanted) {
    const Communicator& ranks = colony.ranks();
    const TileNumbers numbers(colony.free_slots_by_tile(), ranks);
    const std::int64_t count = std::min(wanted, numbers.total());
    const Random random(generation.seed, branching, 0, generation.number);
    const std::vector<Choice> choices = deliver(
        choices_of(sample(count, numbers, random, ranks), numbers),
        [&](const Choice& choice) { return colony.tiles().sectors().owner_of(choice.corner); },
        ranks);

    std::vector<Slot> slots;
    slots.reserve(choices.size());
    for (const Choice& choice : choices) {
        const bool is_in_same_tile =
            !slots.empty() && colony.map().corner(slots.back().place.tile) == choice.corner;
        const int tile =
            is_in_same_tile ? slots.back().place.tile : colony.reach(choice.corner).tile;
        slots.push_back(colony.free_slot(tile, choice.number_in_tile));
    }
    for (const Slot& slot : slots) {
        colony.change(slot.place, [&](Site& site) {
            site.tips |= only(slot.direction);
            site.branches |= only(slot.direction);
        });
    }
    colony.share_changes();
    return count;
}

}  // namespace morphogen::hydroid
