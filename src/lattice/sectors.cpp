#include "lattice/sectors.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace morphogen {
namespace {

constexpr double full_turn = 4;

/// Rises with the angle of a tile's centre. Unlike atan2, it rounds alike on every machine.
double bearing_of(LatticePoint corner) {
    const double x = corner.x + 0.5 * TileMap::side;
    const double y = corner.y + 0.5 * TileMap::side;
    const double eastward = x / (std::abs(x) + std::abs(y));
    return y > 0 ? 1 - eastward : 3 + eastward;
}

struct Cut {
    double bearing = 0;
    std::int64_t weight_before = 0;
};

/// For each bearing, the weight of all ranks' tiles that lie before it.
std::vector<std::int64_t> weights_before(const std::vector<double>& bearings,
                                         const std::vector<TileCount>& weights,
                                         const Communicator& ranks) {
    std::vector<std::int64_t> sums(bearings.size() + 1);
    for (const auto& [corner, weight] : weights) {
        sums[std::ranges::upper_bound(bearings, bearing_of(corner)) - bearings.begin()] += weight;
    }
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    ranks.sum_each<std::int64_t>(sums);
    return sums;
}

/// Finds them all at once, by halving an interval round each.
std::vector<Cut> even_cuts(const std::vector<TileCount>& weights, std::int64_t total,
                           const Communicator& ranks) {
    constexpr int halvings = 18;
    const int count = ranks.size() - 1;
    const auto wanted = [&](int cut) { return total * (cut + 1) / ranks.size(); };
    std::vector<Cut> low(count);
    std::vector<Cut> high(count, {full_turn, total});
    std::vector<double> middles(count);
    for (int halving = 0; halving < halvings; ++halving) {
        for (int cut = 0; cut < count; ++cut) {
            middles[cut] = (low[cut].bearing + high[cut].bearing) / 2;
        }
        const std::vector<std::int64_t> before = weights_before(middles, weights, ranks);
        for (int cut = 0; cut < count; ++cut) {
            (before[cut] < wanted(cut) ? low : high)[cut] = {middles[cut], before[cut]};
        }
    }
    for (int cut = 0; cut < count; ++cut) {
        if (high[cut].weight_before - wanted(cut) < wanted(cut) - low[cut].weight_before) {
            low[cut] = high[cut];
        }
    }
    return low;
}

}  // namespace

Sectors::Sectors(int ranks) {
    for (int rank = 1; rank < ranks; ++rank) {
        cuts_.push_back(full_turn * rank / ranks);
    }
}

int Sectors::owner_of(LatticePoint corner) const {
    return static_cast<int>(std::ranges::upper_bound(cuts_, bearing_of(corner)) - cuts_.begin());
}

std::vector<int> Sectors::holders_of(LatticePoint corner) const {
    std::vector<int> holders{owner_of(corner)};
    for (const int dy : {-TileMap::side, 0, TileMap::side}) {
        for (const int dx : {-TileMap::side, 0, TileMap::side}) {
            if (const int owner = owner_of({corner.x + dx, corner.y + dy});
                std::ranges::count(holders, owner) == 0) {
                holders.push_back(owner);
            }
        }
    }
    return holders;
}

std::optional<Sectors> Sectors::better_for(const std::vector<TileCount>& weights,
                                           const Communicator& ranks) {
    constexpr double worthwhile = 1.03;
    std::int64_t own = 0;
    for (const TileCount& tile : weights) {
        own += tile.count;
    }
    const std::int64_t total = ranks.sum(own);
    const auto heaviest_now = static_cast<double>(ranks.max(own));
    if (heaviest_now <= worthwhile * static_cast<double>(total) / ranks.size()) {
        return std::nullopt;
    }
    Sectors better(1);
    std::int64_t before = 0;
    std::int64_t heaviest = 0;
    for (const Cut& cut : even_cuts(weights, total, ranks)) {
        better.cuts_.push_back(cut.bearing);
        heaviest = std::max(heaviest, cut.weight_before - before);
        before = cut.weight_before;
    }
    heaviest = std::max(heaviest, total - before);
    return heaviest_now > worthwhile * static_cast<double>(heaviest) ? std::optional(better)
                                                                     : std::nullopt;
}

}  // namespace morphogen
