#pragma once

#include <array>
#include <span>

#include "core/random.hpp"
#include "measure/curve.hpp"

namespace morphogen::cohen {

/// The density F, the sum of 1 / distance^2 over all nodes, at 36 points around one node.
class Surroundings {
public:
    /// The points lie at distance 1, every 10 degrees from the node's heading.
    Surroundings(PlanePoint place, PlanePoint heading);

    /// Nodes are only ever added, so this sums over those that it has not seen yet.
    void look_at(std::span<const PlanePoint> places);

    double least_density() const;
    /// The direction in which F, less `upward` times the direction's y, is least.
    PlanePoint best_direction(double upward, Random& random) const;

private:
    static constexpr int samples = 36;

    PlanePoint direction(int sample) const;

    PlanePoint heading_;
    std::array<double, samples> x_{};
    std::array<double, samples> y_{};
    std::array<double, samples> density_{};
    std::size_t seen_ = 0;
};

}  // namespace morphogen::cohen
