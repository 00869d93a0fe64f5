#pragma once

#include <array>

#include "core/vector3.hpp"

namespace morphogen {

/// The gyration tensor of straight pieces of wire, added one by one.
struct Gyration {
    /// The integrals of 1; x, y, z; xx, yy, zz; xy, xz, yz along the wire. They lose digits far
    /// from the origin, so measure from a point of the shape.
    std::array<double, 10> moments{};

    /// A piece that runs for `length` along the unit vector `direction`.
    void add(const Vector3& from, const Vector3& direction, double length) {
        const Vector3 middle = from + length / 2 * direction;
        const Vector3 first = length * middle;
        const Vector3 along = length * length * length / 12 * direction;
        moments[0] += length;
        moments[1] += first.x;
        moments[2] += first.y;
        moments[3] += first.z;
        moments[4] += first.x * middle.x + along.x * direction.x;
        moments[5] += first.y * middle.y + along.y * direction.y;
        moments[6] += first.z * middle.z + along.z * direction.z;
        moments[7] += first.x * middle.y + along.x * direction.y;
        moments[8] += first.x * middle.z + along.x * direction.z;
        moments[9] += first.y * middle.z + along.y * direction.z;
    }

    double length() const { return moments[0]; }
    /// The wire's standard deviations along its principal axes, the largest first.
    std::array<double, 3> principal_axes() const;
};

}  // namespace morphogen
