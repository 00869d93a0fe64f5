#pragma once

#include <vector>

#include "core/state.hpp"
#include "measure/curve.hpp"
#include "mesh/lines/records.hpp"
#include "models/micrasterias/settings.hpp"

namespace morphogen::micrasterias {

struct Node {
    PlanePoint place;
    double x = 0;  ///< the concentrations X, Y and A
    double y = 0;
    double a = 0;
    /// Where its membrane lay on the first semicircle: from -1 (left) through 0 (top) to 1.
    double origin = 0;
    double age = 0;  ///< the mean over old membrane and new
    /// The amount of membrane from here to the next node. The chemistry lives on these lengths;
    /// the places only follow them.
    double rest_length = 0;
    bool dead = false;
};

/// The semi-cell's edge, from its left end over the top to its right end. Both ends are pinned.
using Outline = std::vector<Node>;

enum class Region { left, pole, right };

Outline semicircle(const Settings& settings);

Region region_of(const Node& node, const Start& start);
/// k_p, less what age has taken.
double production_at(const Node& node, const Settings& settings);

/// Lengthens the segments that have a live end for a `duration`, and ages the membrane.
/// `factor` turns a relative rate times the duration into the ratio of new length to old.
void stretch(Outline& outline, const Settings& settings, double duration, double (*factor)(double));

/// Which parents of a new node must be dead for it to be so.
enum class DeadIf { either, both };
/// Halves segments until none is above twice its first length. Throws at the limit of nodes.
void refine(Outline& outline, const Settings& settings, DeadIf rule, double time);

void save_outline(const Outline& outline, StateWriter& state);
Outline load_outline(StateReader& state);

}  // namespace morphogen::micrasterias
