#pragma once

#include "core/random.hpp"
#include "optimise/ellipsoid.hpp"
#include "optimise/optimiser.hpp"

namespace morphogen {

/// A smooth distribution around a weighted sample of chromosomes: a normal one at each, with
/// twice the whole sample's covariance, cut off at the ends of the genes' ranges.
class Mixture {
public:
    /// The weights add up to 1.
    Mixture(std::span<const Chromosome> sample, std::span<const double> weights, Random random);

    Chromosome draw(Random& random) const;
    double density(const Chromosome& chromosome) const;

private:
    Chromosome draw_anywhere(Random& random) const;

    Ellipsoid shape_;
    std::vector<std::vector<double>>
        centres_;          ///< equally likely, as the shape maps them to a sphere
    double log_peak_ = 0;  ///< of the density that one centre adds
};

}  // namespace morphogen
