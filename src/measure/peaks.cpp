// Imagine the field under water that slowly drains. Each maximum emerges as an island, and islands
// join at passes; the lower of two summits then has its prominence. Each rank settles the islands
// that do not reach another rank, and hands on what is left to ever larger groups of ranks.

#include "measure/peaks.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/messages/deliver.hpp"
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
    /// A link between two groups of ranks is known to both, and each has one of its ends.
    enum class Has : std::int64_t { both, upper, lower } has = Has::both;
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
            const bool is_lower = spot(neighbour) < spot(node);
            if (neighbour >= owned_) {
                is_shared = true;
                links_.push_back(is_lower ? Link{spot(node), spot(neighbour), Link::Has::upper}
                                          : Link{spot(neighbour), spot(node), Link::Has::lower});
            } else if (!is_lower) {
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

/// Drains what one group of ranks knows. An island is open if it reaches another group.
class Draining {
public:
    Draining(std::vector<Link> links, double prominence, double lowest)
        : prominence_(prominence), islands_(2 * links.size()), is_open_(2 * links.size()) {
        for (const Link& link : set_aside_outward_links(std::move(links))) {
            join(link);
        }
        for (int index = 0; index < std::ssize(spots_); ++index) {
            if (islands_.summit_of(index) == index && !is_open_[index]) {
                settle(index, lowest);
            }
        }
    }

    /// Among the summits whose prominence no other group can change.
    int peaks() const { return peaks_; }
    /// They join the open islands just as all the links did.
    std::vector<Link> links_left() && { return std::move(left_); }

private:
    /// Returns the other links, from the highest down.
    std::vector<Link> set_aside_outward_links(std::vector<Link> links) {
        const auto ends = [](const Link& link) { return std::tie(link.lower, link.upper); };
        std::sort(links.begin(), links.end(), [&](const Link& one, const Link& other) {
            return ends(one) != ends(other) ? ends(one) > ends(other) : one.has > other.has;
        });
        std::vector<Link> inner;
        for (auto link = links.begin(); link != links.end(); ++link) {
            if (link->has == Link::Has::both) {
                inner.push_back(*link);
            } else if (const auto twin = link + 1; twin != links.end() &&
                                                   twin->has != Link::Has::both &&
                                                   ends(*twin) == ends(*link)) {
                inner.push_back({link->upper, link->lower});
                ++link;
            } else {
                is_open_[summit_above(link->has == Link::Has::upper ? link->upper : link->lower)] =
                    true;
                left_.push_back(*link);
            }
        }
        return inner;
    }

    int summit_above(const Spot& spot) {
        const auto [entry, is_new] =
            index_of_.try_emplace(spot.id, static_cast<int>(spots_.size()));
        if (is_new) {
            spots_.push_back(spot);
        }
        return islands_.summit_of(entry->second);
    }

    void join(const Link& link) {
        int higher = summit_above(link.upper);
        int lower = summit_above(link.lower);
        if (higher == lower) {
            return;
        }
        if (spots_[higher] < spots_[lower]) {
            std::swap(higher, lower);
        }
        if (is_open_[lower]) {
            is_open_[higher] = true;
            left_.push_back({spots_[higher], link.lower});
            if (spots_[lower] != link.lower) {
                left_.push_back({spots_[lower], link.lower});
            }
        } else {
            settle(lower, link.lower.height);
        }
        islands_.merge(lower, higher);
    }

    void settle(int summit, double pass) {
        peaks_ += spots_[summit].height - pass > prominence_ ? 1 : 0;
    }

    double prominence_;
    std::vector<Spot> spots_;
    std::unordered_map<std::int64_t, int> index_of_;
    Islands islands_;
    std::vector<bool> is_open_;  ///< for each summit
    std::vector<Link> left_;
    int peaks_ = 0;
};

int count_prominent(std::vector<Link> links, double prominence, double lowest,
                    const Communicator& ranks) {
    constexpr int groups_joined_at_once = 4;
    int count = 0;
    for (int group_size = 1; group_size < ranks.size();) {
        Draining draining(std::move(links), prominence, lowest);
        count += draining.peaks();
        group_size *= groups_joined_at_once;
        const auto leader = [&](const Link&) { return ranks.rank() - ranks.rank() % group_size; };
        links = deliver(std::move(draining).links_left(), leader, ranks);
    }
    for (Link& link : links) {
        link.has = Link::Has::both;  // no other group is left
    }
    return ranks.sum(count + Draining(std::move(links), prominence, lowest).peaks());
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
    return count_prominent(Reduction(rounded).links(), prominence, ranks.min(lowest), ranks);
}

}  // namespace morphogen
