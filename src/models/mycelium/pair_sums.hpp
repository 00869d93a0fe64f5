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

/// One more sum of vectors for each tip of a group.
struct VectorSums {
    alignas(64) TipGroup::Numbers x{};
    TipGroup::Numbers y{};
    TipGroup::Numbers z{};

    Vector3 of(int lane) const { return {x[lane], y[lane], z[lane]}; }
};

/// A source, with the direction in which its hypha grew there.
struct HeadedSource {
    Vector3 position;
    Vector3 heading;
};

/// With g a source's heading: the sum of g / |d|^2, and of the part of d across g over |d|^2.
struct Alignment {
    VectorSums headings;
    VectorSums from_axes;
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

/// Sums d / |d|^1.5, which fades so slowly that it points away from the bulk of the colony.
void add_long_range(std::span<const Vector3> sources, const TipGroup& tips, VectorSums& sums);
void add_long_range(std::span<const Cluster> clusters, const TipGroup& tips, VectorSums& sums);
/// Of the sources nearer than `radius`.
void add_alignment(std::span<const HeadedSource> sources, double radius, const TipGroup& tips,
                   Alignment& sums);

}  // namespace morphogen::mycelium
