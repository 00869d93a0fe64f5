#pragma once

#include <array>
#include <span>

#include "core/vector3.hpp"

namespace morphogen::mycelium {

/// Tips that are summed together, one in each vector lane. Each meets the sources in the order
/// given, so its sums depend neither on its companions nor on the width of the processor's vectors.
struct TipGroup {
    static constexpr int size = 32;
    using Numbers = std::array<double, size>;

    alignas(64) Numbers x{};
    Numbers y{};
    Numbers z{};
    /// With d from a source to the tip: the sum of 1 / |d|^2,
    Numbers field{};
    /// and of d / |d|^4, which points down the field.
    Numbers push_x{};
    Numbers push_y{};
    Numbers push_z{};
    Numbers neighbours{};
};

/// Distant sources taken as one, whose field is weight / (|d|^2 - spread).
struct Cluster {
    Vector3 centre;
    double weight = 0;
    double spread = 0;
};

/// A source nearer than this is the tip itself, or the point that it sprang from, and has no field.
constexpr double same_place = 1e-9;

void add_field(std::span<const Vector3> sources, TipGroup& tips);
void add_field(std::span<const Cluster> clusters, TipGroup& tips);
/// Counts the sources nearer than `radius`.
void add_neighbours(std::span<const Vector3> sources, double radius, TipGroup& tips);

}  // namespace morphogen::mycelium
