// Recursive coordinate bisection. Each group of ranks finds the cut through its nodes, and hands
// those on the wrong side to the other half. After a small change to the form these are few.

#include "mesh/divided/balancer.hpp"

#include <limits>
#include <utility>

#include "core/messages/deliver.hpp"
#include "mesh/divided/migration.hpp"

namespace morphogen {
namespace {

/// It travels in place of a node, until the node's new owner is known.
struct Marker {
    Point point;
    std::int64_t id = 0;
    int old_owner = 0;
    int place = 0;  ///< among the old owner's nodes
};

int axis_to_cut(std::span<const Marker> markers, const Communicator& group) {
    std::array<double, 6> reach{};  // along each axis, and against it
    reach.fill(std::numeric_limits<double>::lowest());
    for (const Marker& marker : markers) {
        for (int axis = 0; axis < 3; ++axis) {
            reach[axis] = std::max(reach[axis], marker.point[axis]);
            reach[3 + axis] = std::max(reach[3 + axis], -marker.point[axis]);
        }
    }
    group.max_each<double>(reach);
    return largest_axis({reach[0] + reach[3], reach[1] + reach[4], reach[2] + reach[5]});
}

/// Puts first those markers that are among the group's `wanted` lowest along an axis, and returns
/// how many these are here. Ids break ties. Ever finer histograms close in on the cut.
std::size_t put_lowest_first(std::span<Marker> markers, int axis, std::int64_t wanted,
                             const Communicator& group) {
    constexpr int bins = 64;
    std::span<Marker> undecided = markers;
    bool is_tied = false;
    const auto height = [&](const Marker& marker) {
        // Halved, so that no difference overflows.
        return is_tied ? static_cast<double>(marker.id) : marker.point[axis] / 2;
    };
    while (wanted > 0) {
        std::array<double, 2> reach{};
        reach.fill(std::numeric_limits<double>::lowest());
        for (const Marker& marker : undecided) {
            reach = {std::max(reach[0], -height(marker)), std::max(reach[1], height(marker))};
        }
        group.max_each<double>(reach);
        const double low = -reach[0];
        const double spread = reach[1] - low;
        if (spread == 0 && !std::exchange(is_tied, true)) {
            continue;
        }
        const auto bin_of = [&](const Marker& marker) {
            const double share = spread > 0 ? (height(marker) - low) / spread : 0;
            return std::min(static_cast<int>(share * bins), bins - 1);
        };
        std::array<int, bins> counts{};
        for (const Marker& marker : undecided) {
            ++counts[bin_of(marker)];
        }
        group.sum_each<int>(counts);
        int cut_bin = 0;
        for (; cut_bin < bins && counts[cut_bin] <= wanted; ++cut_bin) {
            wanted -= counts[cut_bin];
        }
        const auto begin = std::partition(undecided.begin(), undecided.end(),
                                          [&](const Marker& one) { return bin_of(one) < cut_bin; });
        undecided = {begin, std::partition(begin, undecided.end(), [&](const Marker& one) {
                         return bin_of(one) == cut_bin;
                     })};
    }
    return undecided.data() - markers.data();
}

/// The first `low_count` markers belong to the first `low_ranks` of the group.
void trade_markers(std::vector<Marker>& markers, std::size_t low_count, int low_ranks,
                   const Communicator& group) {
    const bool is_low = group.rank() < low_ranks;
    const int partner = is_low ? low_ranks + group.rank() : (group.rank() - low_ranks) % low_ranks;
    const auto begin = markers.begin() + (is_low ? low_count : 0);
    const auto end = is_low ? markers.end() : markers.begin() + low_count;
    std::vector<std::vector<Marker>> leaving(group.size());
    leaving[partner].assign(begin, end);
    markers.erase(begin, end);
    std::ranges::copy(deliver(std::move(leaving), group), std::back_inserter(markers));
}

}  // namespace

Balancer::Balancer(const Communicator& ranks) {
    int first = 0;
    for (Communicator group = ranks; group.size() > 1;) {
        const int middle = first + group.size() / 2;
        groups_.push_back({group, first, middle});
        first = ranks.rank() < middle ? first : middle;
        group = group.split(first);
    }
}

void Balancer::balance(DividedForm& form) const {
    const Communicator& ranks = form.ranks;
    if (ranks.size() == 1) {
        return;
    }
    std::vector<Marker> markers;
    for (int node = 0; node < form.node_count(); ++node) {
        if (form.owns_node(node)) {
            markers.push_back(
                {form.held.shape.points[node], form.node_ids[node], ranks.rank(), node});
        }
    }
    const auto nodes_before = [&](int rank) {
        return even_share(form.total_nodes, ranks.size(), rank).begin;
    };
    for (const auto& [group, first, middle] : groups_) {
        const std::size_t low_count =
            put_lowest_first(markers, axis_to_cut(markers, group),
                             nodes_before(middle) - nodes_before(first), group);
        trade_markers(markers, low_count, middle - first, group);
    }

    std::vector<std::vector<int>> claims(ranks.size());
    for (const Marker& marker : std::exchange(markers, {})) {
        claims[marker.old_owner].push_back(marker.place);
    }
    claims = ranks.exchange(claims);
    std::vector<int> new_owners(form.node_count());
    for (int rank = 0; rank < ranks.size(); ++rank) {
        for (const int node : claims[rank]) {
            new_owners[node] = rank;
        }
    }
    change_owners(form, std::move(new_owners));
}

}  // namespace morphogen
