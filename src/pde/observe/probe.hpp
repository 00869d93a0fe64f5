#pragma once

#include <span>
#include <vector>

#include "fem/moving_domain.hpp"
#include "kinetics/symbols.hpp"

namespace morphogen {

/// A point in space, as a weighted mean of the nodes around it. All calls are collective.
class Probe {
public:
    /// In the domain as it is now, or on a part of its boundary. Straight cells cut the corners of
    /// a round shape, so a point just off them counts as the nearest one on them.
    Probe(Domain& domain, int place, const Point& point);

    bool is_inside() const { return is_inside_; }
    /// The value here of each column, which must have current ghosts.
    std::vector<double> read(std::span<const double* const> columns,
                             const Communicator& ranks) const;

private:
    struct Share {
        int node = 0;
        double weight = 0;
    };

    std::vector<Share> shares_;  ///< on one rank only
    bool is_inside_ = false;
};

}  // namespace morphogen
