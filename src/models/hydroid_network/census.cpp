#include "models/hydroid_network/census.hpp"

#include <algorithm>
#include <complex>
#include <limits>

#include "models/hydroid_network/stolon_search.hpp"

namespace morphogen::hydroid_network {
namespace {

/// A zooid with no other so near is left out of the mean spacing.
constexpr double widest_spacing = 8;

struct Mean {
    double sum = 0;
    double count = 0;

    void add(double value) {
        sum += value;
        ++count;
    }
    double value() const {
        return count > 0 ? sum / count : std::numeric_limits<double>::quiet_NaN();
    }
};

double mean_spacing(const Colony& colony) {
    StolonSearch search;
    Mean spacing;
    for (Node from = 0; from < colony.network.node_count(); ++from) {
        const auto is_other_zooid = [&](Node node, double) {
            return node != from && colony.marks[node].zooid != Zooid::none;
        };
        if (colony.marks[from].zooid != Zooid::none) {
            const double nearest =
                search.distance_to(colony.network, from, widest_spacing, is_other_zooid);
            if (nearest < StolonSearch::out_of_reach) {
                spacing.add(nearest);
            }
        }
    }
    return spacing.value();
}

/// From the origin, in a straight line.
Mean mean_radius_of(Zooid kind, const Colony& colony) {
    Mean radius;
    for (Node node = 0; node < colony.network.node_count(); ++node) {
        if (colony.marks[node].zooid == kind) {
            radius.add(norm(colony.network.position(node)));
        }
    }
    return radius;
}

}  // namespace

std::vector<Observable> census_of(const Colony& colony) {
    const Network& network = colony.network;
    double length = 0;
    double radius = 0;
    std::complex<double> fourfold;  // edges at right angles add up in it, and others cancel
    for (Edge edge = 0; edge < network.edge_count(); ++edge) {
        const auto [one, other] = network.ends(edge);
        const Vector3 along =
            (network.position(other) - network.position(one)) / network.length(edge);
        const std::complex direction(along.x, along.y);
        fourfold += network.length(edge) * (direction * direction) * (direction * direction);
        length += network.length(edge);
        radius = std::max({radius, norm(network.position(one)), norm(network.position(other))});
    }
    const Mean black = mean_radius_of(Zooid::black, colony);
    const Mean red = mean_radius_of(Zooid::red, colony);
    const double zooids = black.count + red.count;
    const auto number = [](std::int64_t count) { return static_cast<double>(count); };
    return {
        {"stolon_length", length},
        {"red_percent", 100 * red.count / zooids},
        {"loops", number(network.edge_count() - network.node_count() + 1)},
        {"radius", radius},
        {"extension", colony.totals.extension},
        {"edges", number(network.edge_count())},
        {"zooids", zooids},
        {"black_zooids", black.count},
        {"red_zooids", red.count},
        {"black_radius", black.value()},
        {"red_radius", red.value()},
        {"length_per_zooid", length / zooids},
        {"spacing", mean_spacing(colony)},
        {"squareness", Mean{std::abs(fourfold), length}.value()},
        {"tips", number(std::ssize(colony.all_tips()))},
        {"dead_tips", number(colony.totals.dead_tips)},
        {"fusions", number(colony.totals.fusions)},
    };
}

}  // namespace morphogen::hydroid_network
