// Imagine the field under water that slowly drains. Each maximum emerges as an island, and islands
// join at passes; the lower of two summits then has its prominence.

#include "measure/peaks.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <vector>

#include "measure/islands.hpp"

namespace morphogen {
namespace {

struct Spot {
    double height;
    std::int64_t id;

    /// Ids break ties, the same way on every rank.
    auto operator<=>(const Spot&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

/// Two spots that are on one island once both are dry.
struct Link {
    Spot upper;
    Spot lower;
};

/// Divides this rank's piece into hills, each of the nodes from which one climbs to the same
/// summit, and keeps just the links that decide how islands join.
class Reduction {
public:
    explicit Reduction(const NodeField& field)
        : field_(field), owned_(static_cast<int>(field.starts.size()) - 1), hills_(owned_) {}

    std::vector<Link> links() {
        Islands climbs(owned_);
        for (int node = 0; node < owned_; ++node) {
            climbs.merge(node, highest_around(node));
        }
        for (int node = 0; node < owned_; ++node) {
            hills_[node] = climbs.summit_of(node);
        }
        for (int node = 0; node < owned_; ++node) {
            look_around(node);
        }
        for (const auto& [hills, pass] : highest_passes_) {
            links_.push_back({spot(static_cast<int>(hills / owned_)), pass});
            links_.push_back({spot(static_cast<int>(hills % owned_)), pass});
        }
        return links_;
    }

private:
    Spot spot(int node) const { return {field_.values[node], field_.rows[node]}; }
    std::span<const int> neighbours(int node) const {
        return field_.neighbours.subspan(field_.starts[node],
                                         field_.starts[node + 1] - field_.starts[node]);
    }

    /// Among the node and its own neighbours.
    int highest_around(int node) const {
        int highest = node;
        double height = -INFINITY;
        for (const int neighbour : neighbours(node)) {
            // Written without a branch, which could not be foreseen. Of equals, the last wins.
            const double other = neighbour < owned_ ? field_.values[neighbour] : -INFINITY;
            highest = other >= height ? neighbour : highest;
            height = std::max(height, other);
        }
        return highest;
    }

    void look_around(int node) {
        const int hill = hills_[node];
        bool is_shared = false;
        for (const int neighbour : neighbours(node)) {
            if (neighbour < owned_ && hills_[neighbour] == hill) {
                continue;
            }
            is_shared = is_shared || neighbour >= owned_;
            if (spot(neighbour) < spot(node)) {
                continue;
            }
            if (neighbour >= owned_) {
                links_.push_back({spot(neighbour), spot(node)});
            } else {
                const auto [one, other] = std::minmax(hill, hills_[neighbour]);
                Spot& pass =
                    highest_passes_.try_emplace(std::int64_t{one} * owned_ + other, spot(node))
                        .first->second;
                pass = std::max(pass, spot(node));
            }
        }
        if (is_shared || hill == node) {
            links_.push_back({spot(hill), spot(node)});
        }
    }

    const NodeField& field_;
    int owned_;
    std::vector<int> hills_;                                 ///< the summit of each node's
    std::unordered_map<std::int64_t, Spot> highest_passes_;  ///< between each two hills
    std::vector<Link> links_;
};

int count_prominent(std::vector<Link> links, double prominence, double lowest) {
    std::sort(links.begin(), links.end(),
              [](const Link& one, const Link& other) { return one.lower > other.lower; });
    std::vector<Spot> spots;
    std::unordered_map<std::int64_t, int> index_of;
    Islands islands(2 * links.size());
    const auto summit_above = [&](const Spot& spot) {
        const auto [entry, is_new] = index_of.try_emplace(spot.id, static_cast<int>(spots.size()));
        if (is_new) {
            spots.push_back(spot);
        }
        return islands.summit_of(entry->second);
    };
    int count = 0;
    for (const Link& link : links) {
        int higher = summit_above(link.upper);
        int lower = summit_above(link.lower);
        if (spots[higher] < spots[lower]) {
            std::swap(higher, lower);
        }
        if (higher != lower) {
            count += spots[lower].height - link.lower.height > prominence ? 1 : 0;
            islands.merge(lower, higher);
        }
    }
    for (int index = 0; index < std::ssize(spots); ++index) {
        const bool is_highest = islands.summit_of(index) == index;
        count += is_highest && spots[index].height - lowest > prominence ? 1 : 0;
    }
    return count;
}

}  // namespace

int count_peaks(const NodeField& field, double prominence, const Communicator& ranks) {
    // Rounding to a millionth of the prominence turns a plain with faint noise, and so with a hill
    // at every few nodes, into a single hill.
    const double quantum = prominence > 0 ? std::ldexp(1, std::ilogb(prominence) - 20) : 0;
    const double shift = 0x1.8p52 * quantum;
    std::vector<double> heights(field.values.size());
    double lowest = INFINITY;
    for (std::size_t node = 0; node < heights.size(); ++node) {
        heights[node] = (field.values[node] + shift) - shift;
        lowest = std::min(lowest, heights[node]);
    }
    const NodeField rounded{heights, field.rows, field.starts, field.neighbours};
    return count_prominent(ranks.gather_to_all(Reduction(rounded).links()), prominence,
                           ranks.min(lowest));
}

}  // namespace morphogen
