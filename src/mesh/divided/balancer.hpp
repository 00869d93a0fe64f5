#pragma once

#include <vector>

#include "mesh/divided/divided_surface.hpp"

namespace morphogen {

/// Gives every rank an even and compact share of a divided surface's nodes, by moving triangles.
/// The shares are those of `partition_points`. They follow from the points alone and not from who
/// held them before, so a resumed run has the same ones. All calls are collective.
class Balancer {
public:
    explicit Balancer(const Communicator& ranks);

    void balance(DividedSurface& surface) const;

private:
    /// Ranks from `first` on, which are cut in two before `middle`.
    struct Group {
        Communicator ranks;
        int first = 0;
        int middle = 0;
    };

    std::vector<Group> groups_;  ///< those that this rank is in: all ranks, its half, and so on
};

}  // namespace morphogen
