#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "models/young/stencil.hpp"

namespace morphogen::young {

/// The sign of a stencil's field, as a circuit that works on one binary digit at a time.
///
/// Each weight is written as a few powers of two, added or subtracted. The field is then a sum of
/// shifted counts for black, less a sum for white, and the circuit makes both and compares them.
/// A wire carries one digit of a number for every cell.
struct Circuit {
    using Wire = std::uint16_t;

    /// Adds two digits and the carry of the adder before.
    struct Adder {
        Wire first = 0;
        Wire second = 0;
        Wire sum = 0;
    };
    /// One place of the two sums. Each still lacks its last addition, whose result need not be
    /// stored if it is made while comparing.
    struct Comparison {
        std::array<Wire, 2> for_black{};
        std::array<Wire, 2> for_white{};
    };

    static constexpr Wire zero = 0;
    static constexpr int count_digits = 16;
    /// The lowest digit of each region's count. The higher ones follow it.
    static constexpr std::array<Wire, 2> counts{1, 1 + count_digits};

    explicit Circuit(const Stencil& stencil);

    /// One addition after another. Each is long enough to leave no carry for the next.
    std::vector<Adder> adders;
    /// From the lowest place.
    std::vector<Comparison> comparisons;
    int wires = 1 + 2 * count_digits;
};

}  // namespace morphogen::young
