#include "measure/horton.hpp"

#include <algorithm>

#include "measure/growth_factor.hpp"

namespace morphogen {
namespace {

/// The branches of the highest order that arrive at a junction.
struct Arrivals {
    std::int32_t order = 0;
    std::int32_t count = 0;
    double longest = 0;
    double total_length = 0;
};

}  // namespace

HortonOrders::HortonOrders(std::span<const Link> links) : of_link(links.size()) {
    const auto end_branches = [&](const Arrivals& ended) {
        if (ended.count > 0) {
            branches.resize(std::max<std::size_t>(branches.size(), ended.order));
            mean_lengths.resize(branches.size());
            branches[ended.order - 1] += ended.count;
            mean_lengths[ended.order - 1] += ended.total_length;
        }
    };
    std::vector<Arrivals> at_end_of(links.size());
    for (std::size_t index = links.size(); index-- > 0;) {
        const Link& link = links[index];
        Arrivals here = at_end_of[index];
        if (link.length > 0) {
            if (here.count != 1) {
                end_branches(here);
                ++here.order;
            }
            here = {here.order, 1, here.longest + link.length, here.longest + link.length};
        }
        of_link[index] = here.order;
        if (link.parent == Link::no_parent) {
            end_branches(here);
            continue;
        }
        Arrivals& met = at_end_of[link.parent];
        if (here.order == met.order) {
            met = {met.order, met.count + here.count, std::max(met.longest, here.longest),
                   met.total_length + here.total_length};
        } else {
            if (here.order > met.order) {
                std::swap(here, met);
            }
            end_branches(here);
        }
    }
    for (std::size_t order = 0; order < branches.size(); ++order) {
        mean_lengths[order] /= branches[order];
    }
}

double HortonOrders::branching_ratio() const {
    return 1 / growth_factor(branches);
}

double HortonOrders::length_ratio() const {
    return growth_factor(mean_lengths);
}

}  // namespace morphogen
