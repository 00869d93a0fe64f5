// Tropisms after Meškauskas, McNulty and Moore, and Meškauskas, Fricker and Moore (2004). The kinds
// are theirs, and the formulas ours.

#include "models/mycelium/tropisms.hpp"

#include <algorithm>
#include <numbers>

#include "models/mycelium/sensing.hpp"
#include "models/mycelium/settings.hpp"

namespace morphogen::mycelium {
namespace {

/// Against a heading of length 1, more would change nothing that could be seen.
constexpr double strongest = 1e3;

/// An upright tip leans to a side that is drawn at random.
Vector3 pull_of(const Tropisms::Gravity& gravity, const Vector3& heading, Random& random) {
    Vector3 outwards = unit_or({heading.x, heading.y, 0}, {});
    if (outwards == Vector3{}) {
        const double azimuth = random.uniform(0, 2 * std::numbers::pi);
        outwards = {std::cos(azimuth), std::sin(azimuth), 0};
    }
    return gravity.strength *
           (std::sin(gravity.angle) * outwards + Vector3{0, 0, std::cos(gravity.angle)});
}

Vector3 pull_of(const Tropisms::Plane& plane, const Vector3& position) {
    return {0, 0, -plane.strength * std::clamp(position.z / plane.depth, -1.0, 1.0)};
}

Vector3 pull_of(const Tropisms::Substrate& substrate, const Vector3& position) {
    const Vector3 towards = substrate.position - position;
    const double distance = norm(towards);
    if (distance < substrate.radius) {
        return {};
    }
    const double nearness = substrate.radius / distance;
    return substrate.strength * nearness * nearness * (towards / distance);
}

/// A table that describes a tropism but leaves out its strength would silently do nothing.
double read_strength(const Section& table, Range range, Section::Text meaning) {
    for (const Section::Text key : {"angle", "depth", "position", "radius"}) {
        table.require(table.has("strength") || !table.has(key), key,
                      "has no effect without a strength");
    }
    return table.real("strength", 0, range, "", meaning);
}

Tropisms::Gravity read_gravity(const Section& table, bool plate) {
    table.explain("This table makes tips grow at a set angle to the vertical (gravitropism).",
                  "[stage.gravity]\n"
                  "strength = 0.3\n"
                  "angle = 45");
    const double strength =
        read_strength(table, between(0, strongest),
                      "The preferred direction has this weight, against 1 for a tip's own.");
    table.require(!plate || strength == 0, "strength", "must be 0, since plate = true");
    const double degrees =
        table.real("angle", 0, between(0, 180), "degrees",
                   "Tips prefer this angle to +z: 0 is up, 90 is level and 180 is down.");
    return {strength, degrees * std::numbers::pi / 180};
}

Tropisms::Plane read_plane(const Section& table) {
    table.explain("This table turns tips back towards the horizontal plane z = 0.",
                  "[stage.plane]\n"
                  "strength = 0.3\n"
                  "depth = 5");
    return {read_strength(table, between(0, strongest),
                          "Far from the plane, the direction towards it has this weight."),
            table.real("depth", 5, between(1e-9, 1e12), "length",
                       "The weight rises in proportion to the distance, up to this distance.")};
}

Tropisms::Substrate read_substrate(const Section& table, bool plate) {
    table.explain(
        "Each such table is a ball of food that draws tips, or of poison that repels them.",
        "[[stage.substrate]]\n"
        "strength = 0.5\n"
        "position = [60, 0, 0]\n"
        "radius = 20");
    return {read_strength(table, between(-strongest, strongest),
                          "At its surface, the direction to its centre has this weight, which "
                          "falls as 1 / distance^2 and is 0 inside. A negative value repels."),
            read_vector(table, "position", plate, "length", "Its centre is here, `[x, y, z]`."),
            table.real("radius", 20, between(1e-9, 1e12), "length", "It has this radius.")};
}

}  // namespace

Vector3 Tropisms::pull_on(const Vector3& position, const Vector3& heading,
                          const Surroundings& around, Random random) const {
    Vector3 pull = pull_of(plane, position);
    if (gravity.strength != 0) {
        pull = pull + pull_of(gravity, heading, random);
    }
    for (const Substrate& substrate : substrates) {
        pull = pull + pull_of(substrate, position);
    }
    return pull - attraction * unit_or(around.from_colony, {}) +
           parallel * unit_or(around.headings, {}) - sideways * unit_or(around.from_axes, {});
}

Tropisms read_tropisms(const Section& stage, bool plate) {
    const Range either_way = between(-strongest, strongest);
    Tropisms tropisms;
    tropisms.attraction =
        stage.real("attraction", 0, either_way, "",
                   "The direction towards the rest of the colony, however far away, has this "
                   "weight. A negative value repels.");
    tropisms.parallel =
        stage.real("parallel", 0, either_way, "",
                   "The mean heading of the tips and branch points within `alignment_radius` has "
                   "this weight, so that hyphae grow side by side.");
    tropisms.sideways =
        stage.real("sideways", 0, either_way, "",
                   "The direction towards the lines along which those neighbours head has this "
                   "weight, so that hyphae draw together.");
    tropisms.alignment_radius = stage.real("alignment_radius", 20, between(1e-9, 1e12), "length",
                                           "Both `parallel` and `sideways` reach this far.");
    tropisms.gravity = read_gravity(stage.table("gravity"), plate);
    tropisms.plane = read_plane(stage.table("plane"));
    for (const Section& table : stage.tables("substrate")) {
        tropisms.substrates.push_back(read_substrate(table, plate));
    }
    return tropisms;
}

}  // namespace morphogen::mycelium
