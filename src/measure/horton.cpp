#include "measure/horton.hpp"

#include <algorithm>

#include "core/messages/deliver.hpp"
#include "core/messages/exact_sums.hpp"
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

/// What reaches the end of a link from one that starts there.
struct Report {
    std::int32_t link = 0;
    Arrivals arrivals;
};

/// Works from the ends towards the roots. A link is done once all that start from it are.
class Descent {
public:
    Descent(std::span<const Link> links, const Deal& deal)
        : orders(links.size()),
          links_(links),
          deal_(deal),
          met_(links.size()),
          awaited_(links.size()) {
        std::vector<std::vector<std::int32_t>> parents(deal.ranks().size());
        for (const Link& link : links) {
            if (link.parent != Link::no_parent) {
                parents[deal.home_of(link.parent)].push_back(link.parent);
            }
        }
        for (const std::int32_t parent : deliver(std::move(parents), deal.ranks())) {
            ++awaited_[deal.place_of(parent)];
        }
    }

    void run() {
        for (std::int64_t place = std::ssize(links_); place-- > 0;) {
            if (awaited_[place] == 0) {
                finish(place);
            }
        }
        const auto home_of = [&](const Report& report) { return deal_.home_of(report.link); };
        while (deal_.ranks().any(!waiting_.empty())) {
            for (const Report& report :
                 deliver(std::exchange(waiting_, {}), home_of, deal_.ranks())) {
                const std::int64_t place = deal_.place_of(report.link);
                if (meet(place, report.arrivals)) {
                    finish(place);
                }
            }
        }
    }

    std::vector<std::int32_t> orders;
    // Of the branches that ended here, for each order from 1.
    std::vector<std::int64_t> counts;
    std::vector<std::vector<double>> lengths;

private:
    void end_branches(const Arrivals& ended) {
        if (ended.count > 0) {
            counts.resize(std::max<std::size_t>(counts.size(), ended.order));
            lengths.resize(counts.size());
            counts[ended.order - 1] += ended.count;
            lengths[ended.order - 1].push_back(ended.total_length);
        }
    }

    /// Returns whether these were the last that the link waited for.
    bool meet(std::int64_t place, Arrivals arrivals) {
        Arrivals& met = met_[place];
        if (arrivals.order == met.order) {
            met = {met.order, met.count + arrivals.count, std::max(met.longest, arrivals.longest),
                   met.total_length + arrivals.total_length};
        } else {
            if (arrivals.order > met.order) {
                std::swap(arrivals, met);
            }
            end_branches(arrivals);
        }
        return --awaited_[place] == 0;
    }

    void finish(std::int64_t place) {
        const Link& link = links_[place];
        Arrivals here = met_[place];
        if (link.length > 0) {
            if (here.count != 1) {
                end_branches(here);
                ++here.order;
            }
            here = {here.order, 1, here.longest + link.length, here.longest + link.length};
        }
        orders[place] = here.order;
        if (link.parent == Link::no_parent) {
            end_branches(here);
        } else if (deal_.ranks().size() == 1) {
            meet(link.parent, here);  // which the sweep has still to come to
        } else {
            waiting_.push_back({link.parent, here});
        }
    }

    std::span<const Link> links_;
    const Deal& deal_;
    std::vector<Arrivals> met_;
    std::vector<std::int32_t> awaited_;
    std::vector<Report> waiting_;
};

}  // namespace

HortonOrders::HortonOrders(std::span<const Link> links, const Deal& deal) {
    Descent descent(links, deal);
    descent.run();
    of_link = std::move(descent.orders);
    descent.counts.resize(deal.ranks().max(std::ssize(descent.counts)));
    descent.lengths.resize(descent.counts.size());
    deal.ranks().sum_each<std::int64_t>(descent.counts);
    branches.assign(descent.counts.begin(), descent.counts.end());
    mean_lengths = sums_in_any_order(descent.lengths, deal.ranks());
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
