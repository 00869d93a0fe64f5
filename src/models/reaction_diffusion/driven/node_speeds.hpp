#pragma once

#include "mesh/divided/divided_form.hpp"
#include "models/reaction_diffusion/chemistry.hpp"

namespace morphogen::reaction_diffusion {

/// How the species drive a curve or surface, at one instant.
struct NodeSpeeds {
    /// `form` must be that of the chemistry's mesh, as it is now. Throws RunError if a speed
    /// is not finite. Collective.
    NodeSpeeds(const DrivenGrowth& growth, const DividedForm& form, Chemistry& chemistry,
               double time);

    std::vector<Point> velocities;  ///< of the nodes that this rank holds
    /// The fastest relative change of an edge's length or direction.
    double strain_rate = 0;
    /// How fast a dependence on the curvature would flatten the shortest ripple.
    double smoothing_rate = 0;
};

}  // namespace morphogen::reaction_diffusion
