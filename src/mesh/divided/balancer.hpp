#pragma once

#include <vector>

#include "mesh/divided/divided_form.hpp"

namespace morphogen {

/// Gives every rank an even and compact share of a divided form's nodes, by moving cells.
/// The shares follow from the points alone and not from who held them before, so a resumed run has
/// the same ones. Graph partitioners cut a little less, but may answer differently from run to run.
/// All calls are collective.
class Balancer {
public:
    explicit Balancer(const Communicator& ranks);

    void balance(DividedForm& form) const;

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
