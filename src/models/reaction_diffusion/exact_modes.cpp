#include "models/reaction_diffusion/exact_modes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numbers>
#include <set>

namespace morphogen::reaction_diffusion {
namespace {

constexpr int most_exact_modes = 200;

/// Named by their half waves along each axis, or by their whole waves along a periodic one.
std::vector<Mode> box_modes(const MeshSettings& mesh) {
    const Point size{mesh.width, mesh.height, mesh.depth};
    const int dimension = Grid{size}.dimension();
    const auto wavenumber_of = [&](const std::vector<int>& counts) {
        Point half_waves{};  // in a unit of length
        for (int axis = 0; axis < dimension; ++axis) {
            half_waves[axis] = (mesh.periodic_axes[axis] ? 2 : 1) * counts[axis] / size[axis];
        }
        return std::numbers::pi * std::hypot(std::hypot(half_waves.x, half_waves.y), half_waves.z);
    };
    // The next mode always has one more wave along some axis than one that is already listed.
    std::set<std::pair<double, std::vector<int>>> waiting{{0, std::vector<int>(dimension)}};
    std::vector<Mode> modes;
    while (modes.size() < most_exact_modes) {
        const auto [wavenumber, counts] = *waiting.begin();
        waiting.erase(waiting.begin());
        if (wavenumber > 0) {
            const std::string name = fmt::format("{}", fmt::join(counts, " "));
            modes.push_back({dimension == 1 ? name : "(" + name + ")", wavenumber});
        }
        for (int axis = 0; axis < dimension; ++axis) {
            std::vector<int> next = counts;
            ++next[axis];
            waiting.emplace(wavenumber_of(next), next);
        }
    }
    return modes;
}

/// Spherical harmonics, named by their degree.
std::vector<Mode> sphere_modes(double radius) {
    std::vector<Mode> modes;
    for (int degree = 1; degree <= most_exact_modes; ++degree) {
        modes.push_back({std::to_string(degree), std::sqrt(degree * (degree + 1.0)) / radius});
    }
    return modes;
}

}  // namespace

std::vector<Mode> exact_modes(const MeshSettings& mesh) {
    if (mesh.shape == "sphere") {
        return sphere_modes(mesh.width / 2);
    }
    if (mesh.shape == "circle") {
        MeshSettings ring;
        ring.width = std::numbers::pi * mesh.width;
        ring.periodic_axes[0] = true;
        return box_modes(ring);
    }
    const bool is_box =
        mesh.shape == "interval" || mesh.shape == "rectangle" || mesh.shape == "box";
    return is_box && mesh.radial_power == 0 ? box_modes(mesh) : std::vector<Mode>();
}

}  // namespace morphogen::reaction_diffusion
