#pragma once

#include <array>
#include <cmath>
#include <compare>

namespace morphogen {

/// A place or a direction in space.
struct Vector3 {
    double x = 0;
    double y = 0;
    double z = 0;

    double& operator[](std::size_t axis) { return axis == 0 ? x : (axis == 1 ? y : z); }
    const double& operator[](std::size_t axis) const { return axis == 0 ? x : (axis == 1 ? y : z); }
    auto operator<=>(const Vector3&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// For loops over the coordinates: `point.*axis`.
constexpr std::array<double Vector3::*, 3> axes{&Vector3::x, &Vector3::y, &Vector3::z};

inline Vector3 operator+(const Vector3& a, const Vector3& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline Vector3 operator-(const Vector3& a, const Vector3& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline Vector3 operator*(double factor, const Vector3& a) {
    return {factor * a.x, factor * a.y, factor * a.z};
}
inline Vector3 operator/(const Vector3& a, double divisor) {
    return {a.x / divisor, a.y / divisor, a.z / divisor};
}
inline double dot(const Vector3& a, const Vector3& b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
inline Vector3 cross(const Vector3& a, const Vector3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline Vector3 halfway(const Vector3& a, const Vector3& b) {
    return (a + b) / 2;
}
inline double squared(const Vector3& a) {
    return dot(a, a);
}
inline double norm(const Vector3& a) {
    return std::sqrt(squared(a));
}
/// The axis of the largest coordinate, or the first of several.
inline int largest_axis(const Vector3& a) {
    return a.x >= a.y && a.x >= a.z ? 0 : (a.y >= a.z ? 1 : 2);
}
/// The direction of `a`, or `otherwise` if it has none.
inline Vector3 unit_or(const Vector3& a, const Vector3& otherwise) {
    const double length = norm(a);
    return length > 0 ? a / length : otherwise;
}

}  // namespace morphogen
