#pragma once

#include <vector>

#include "core/parameters.hpp"
#include "core/random.hpp"
#include "core/vector3.hpp"

namespace morphogen::mycelium {

struct Surroundings;

/// What turns the tips of one stage, other than their flight from the field. The meanings are in
/// tropisms.cpp.
struct Tropisms {
    struct Gravity {
        double strength = 0;
        double angle = 0;  ///< in radians from +z
    } gravity;
    struct Plane {
        double strength = 0;
        double depth = 0;
    } plane;
    struct Substrate {
        double strength = 0;
        Vector3 position;
        double radius = 0;
    };
    std::vector<Substrate> substrates;
    double attraction = 0;
    double parallel = 0;
    double sideways = 0;
    double alignment_radius = 0;

    /// Whether tips sense the headings of their neighbours.
    bool align() const { return parallel != 0 || sideways != 0; }
    bool any() const {
        return gravity.strength != 0 || plane.strength != 0 || !substrates.empty() ||
               attraction != 0 || align();
    }
    /// Their sum, which is added to a tip's heading before that is normalised.
    Vector3 pull_on(const Vector3& position, const Vector3& heading, const Surroundings& around,
                    Random random) const;
};

Tropisms read_tropisms(const Section& stage, bool plate);

}  // namespace morphogen::mycelium
