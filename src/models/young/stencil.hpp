#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace morphogen::young {

/// The cells that a black cell's activator or inhibitor reaches, and what it adds to their field.
struct Morphogen {
    double radius = 0;
    double weight = 0;
    /// The region is an ellipse with the half-axes radius * stretch_x and radius * stretch_y.
    double stretch_x = 1;
    double stretch_y = 1;
};

/// The longest half-axis: the rule counts a region's cells in at most 16 binary digits.
constexpr int longest_reach = 127;

/// Young's field as whole numbers: a weighted sum of the black cells in two regions.
struct Stencil {
    struct Offset {
        int dx = 0;
        int dy = 0;
    };
    struct Region {
        /// For dx = 0, 1, ...: the columns at -dx and dx reach so many cells up and down.
        std::vector<int> half_heights;
        /// One of each two opposite cells.
        std::vector<Offset> half;
        std::int32_t cells = 0;
        std::int32_t weight = 0;

        int half_width() const { return static_cast<int>(half_heights.size()) - 1; }
    };

    Stencil(const Morphogen& activator, const Morphogen& inhibitor);

    /// They may overlap. Their sum has the sign of the true field, and is zero exactly when it is.
    std::array<Region, 2> regions;
    int reach_x = 0;
    int reach_y = 0;
};

}  // namespace morphogen::young
