#pragma once

#include "models/reaction_diffusion/chemistry.hpp"

namespace morphogen::reaction_diffusion {

/// How the species drive a whole curve or surface, at one instant.
struct NodeSpeeds {
    /// `shape` must be the whole of the chemistry's mesh, as it is now. Throws RunError if a speed
    /// is not finite. Collective.
    NodeSpeeds(const DrivenGrowth& growth, const CellList& shape, Chemistry& chemistry,
               double time);

    std::vector<Point> velocities;  ///< of every node
    /// The fastest relative change of an edge's length or direction.
    double strain_rate = 0;
    /// How fast a dependence on the curvature would flatten the shortest ripple.
    double smoothing_rate = 0;
};

}  // namespace morphogen::reaction_diffusion
