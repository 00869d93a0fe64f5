#pragma once

#include "core/expression.hpp"
#include "fem/mesh.hpp"

namespace morphogen {

enum class Tissue {
    at_rest,     ///< the domain spreads over tissue that stays where it is, as in the paper
    stretching,  ///< the tissue moves with the nodes, and carries and dilutes what is in it
};

/// How the nodes move: from X to X * scale(t, X).
struct Growth {
    Expression scale;  ///< in t, x, y, z
    Tissue tissue = Tissue::at_rest;

    /// Whether all parts grow alike, so that the shape stays the same.
    bool is_uniform() const { return !scale.uses("x") && !scale.uses("y") && !scale.uses("z"); }

    Point position(const Point& start, double time) const {
        const double factor = scale({time, start[0], start[1], start[2]});
        return {factor * start[0], factor * start[1], factor * start[2]};
    }
};

}  // namespace morphogen
