#pragma once

#include <array>
#include <complex>
#include <span>
#include <vector>

namespace morphogen {

/// x + iy. Multiplying by i turns it a right angle anticlockwise.
using PlanePoint = std::complex<double>;

/// An open polygon of at least two points.
using Curve = std::span<const PlanePoint>;

/// Faster than std::abs, which guards against overflow.
inline double distance(PlanePoint first, PlanePoint second) {
    return std::sqrt(std::norm(second - first));
}

/// The length from the start to each point.
std::vector<double> distances_along(Curve curve);

/// The width and height of its bounding box.
PlanePoint extent_of(Curve curve);

/// The root-mean-square distance from each point to the mirror image, in x = 0, of the point that
/// is as far from the other end.
double asymmetry_of(Curve curve);

/// Whether two segments cross. Touching does not count.
bool crosses_itself(Curve curve);

/// The same for segments in any order, each given by its two ends.
bool any_segments_cross(std::span<const std::array<PlanePoint, 2>> ends);

}  // namespace morphogen
