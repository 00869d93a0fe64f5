// Imagine the field under water that slowly drains. Each maximum emerges as an island, and islands
// join at passes; the lower of two summits then has its prominence.

#include "measure/peaks.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <unordered_map>
#include <vector>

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

class Islands {
public:
    explicit Islands(std::size_t count) : parents_(count) {
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    int summit_of(int member) {
        while (parents_[member] != member) {
            member = parents_[member] = parents_[parents_[member]];
        }
        return member;
    }
    void merge(int lower_summit, int higher_summit) { parents_[lower_summit] = higher_summit; }

private:
    std::vector<int> parents_;
};

/// Drains this rank's piece, and keeps just the links that decide how islands join.
class Reduction {
public:
    explicit Reduction(const NodeField& field)
        : field_(field), owned_(static_cast<int>(field.starts.size()) - 1), islands_(owned_) {}

    std::vector<Link> links() {
        std::vector<std::pair<Spot, int>> order(owned_);
        for (int node = 0; node < owned_; ++node) {
            order[node] = {spot(node), node};
        }
        std::sort(order.begin(), order.end(), std::greater());
        for (const auto& entry : order) {
            emerge(entry.second);
        }
        return links_;
    }

private:
    Spot spot(int node) const { return {field_.values[node], field_.ids[node]}; }

    void emerge(int node) {
        bool is_shared = false;
        summits_.clear();
        for (int at = field_.starts[node]; at < field_.starts[node + 1]; ++at) {
            const int neighbour = field_.neighbours[at];
            is_shared = is_shared || neighbour >= owned_;
            if (spot(neighbour) <= spot(node)) {
                continue;
            }
            if (neighbour >= owned_) {
                links_.push_back({spot(neighbour), spot(node)});
            } else if (const int summit = islands_.summit_of(neighbour);
                       std::count(summits_.begin(), summits_.end(), summit) == 0) {
                summits_.push_back(summit);
            }
        }
        if (summits_.empty()) {
            links_.push_back({spot(node), spot(node)});
            return;
        }
        const int highest =
            *std::max_element(summits_.begin(), summits_.end(),
                              [&](int one, int other) { return spot(one) < spot(other); });
        for (const int summit : summits_) {
            if (is_shared || summits_.size() > 1) {
                links_.push_back({spot(summit), spot(node)});
            }
            islands_.merge(summit, highest);
        }
        islands_.merge(node, highest);
    }

    const NodeField& field_;
    int owned_;
    Islands islands_;
    std::vector<int> summits_;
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
    double lowest = std::numeric_limits<double>::infinity();
    for (const double value : field.values) {
        lowest = std::min(lowest, value);
    }
    return count_prominent(ranks.gather_to_all(Reduction(field).links()), prominence,
                           ranks.min(lowest));
}

}  // namespace morphogen
