#pragma once

#include <vector>

#include "fem/moving_domain.hpp"

namespace morphogen::reaction_diffusion {

/// The domain's size over the whole run, as far as it is known in advance. All calls are
/// collective.
class SizeHistory {
public:
    /// Tries the growth law all the way to `end`, so that a bad one is refused at once.
    SizeHistory(Domain& domain, double end);

    double initial_size() const { return sizes_.front(); }
    double smallest_size() const;
    double largest_size() const;
    double time_of_largest_size() const;

    /// When the size first reaches this, from either side; infinite if it never does.
    double time_of_size(double size) const;

private:
    double size_at(double time) const;

    Domain& domain_;
    std::vector<double> times_;
    std::vector<double> sizes_;
};

}  // namespace morphogen::reaction_diffusion
