#include "measure/pattern/anisotropy.hpp"

#include <algorithm>
#include <cmath>

namespace morphogen::patterns {
namespace {

double along(const Tensor& tensor, const Vector3& direction) {
    return dot(direction,
               {dot(tensor[0], direction), dot(tensor[1], direction), dot(tensor[2], direction)});
}

/// The mean products of a field's gradients (its structure tensor), and what they could be at most:
/// along any direction, if every gradient were turned as near to it as the canvas allows.
struct Slopes {
    Tensor actual{};
    Tensor most{};
    int dimension = 2;

    /// 0 if a direction has its even share of the slopes, and 1 if it has them all.
    double preference_for(const Vector3& direction) const {
        const double possible = along(most, direction);
        // Across a nearly flat canvas, a few bumps would decide.
        if (possible <= 0.05 * (most[0].x + most[1].y + most[2].z)) {
            return 0;
        }
        return std::abs(dimension * along(actual, direction) / possible - 1) / (dimension - 1);
    }
};

Slopes slopes_of(const Canvas& canvas, const Shades& shades) {
    std::array<std::int64_t, 18> sums{};
    for (int node = 0; node < canvas.own_nodes(); ++node) {
        const Vector3 slope = canvas.geometry().spacing * canvas.gradient(shades, node);
        const Tensor projection = canvas.projection(node);
        const Vector3 weighted = canvas.share(node) * slope;
        for (int entry = 0; entry < 9; ++entry) {
            sums[entry] += to_fixed_point(weighted[entry / 3] * slope[entry % 3]);
            sums[9 + entry] +=
                to_fixed_point(dot(weighted, slope) * projection[entry / 3][entry % 3]);
        }
    }
    canvas.ranks().sum_each<std::int64_t>(sums);
    Slopes slopes{.dimension = canvas.geometry().dimension};
    for (int entry = 0; entry < 9; ++entry) {
        slopes.actual[entry / 3][entry % 3] = from_fixed_point(sums[entry]);
        slopes.most[entry / 3][entry % 3] = from_fixed_point(sums[9 + entry]);
    }
    return slopes;
}

/// Tries the directions to the points of a cube around the best so far, and shrinks the cube.
double strongest_preference(const Slopes& slopes) {
    Vector3 best;
    double strongest = 0;
    for (int round = 0; round < 24; ++round) {
        const Vector3 centre = best;
        const double step = std::pow(0.7, round);
        for (const double x : {-step, 0.0, step}) {
            for (const double y : {-step, 0.0, step}) {
                for (const double z : {-step, 0.0, step}) {
                    const Vector3 direction = unit_or(centre + Vector3{x, y, z}, {});
                    if (const double found = slopes.preference_for(direction); found > strongest) {
                        strongest = found;
                        best = direction;
                    }
                }
            }
        }
    }
    return std::min(strongest, 1.0);
}

}  // namespace

double anisotropy_of(const Canvas& canvas, const Shades& shades) {
    return canvas.geometry().dimension == 1 ? 0 : strongest_preference(slopes_of(canvas, shades));
}

}  // namespace morphogen::patterns
