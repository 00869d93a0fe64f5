#pragma once

#include <array>
#include <cstdint>
#include <unordered_set>
#include <vector>

#include "core/communicator.hpp"
#include "core/vector3.hpp"

namespace morphogen {

/// Counts the cubes of a grid that lines pass through. The grid has a corner at the origin.
class BoxCounter {
public:
    enum class View { in_space, along_z };

    explicit BoxCounter(double smallest_side) : side_(smallest_side) {}

    /// Any rank may add any line.
    void add(const Vector3& from, const Vector3& to);

    /// Over all ranks, for `sizes` grids, each twice as coarse as the one before.
    std::vector<double> counts(int sizes, View view, const Communicator& ranks) const;
    /// D in counts = C side^-D.
    double dimension(int sizes, View view, const Communicator& ranks) const;

private:
    using Box = std::array<std::int64_t, 3>;
    struct Hash {
        std::size_t operator()(const Box& box) const noexcept;
    };
    using Boxes = std::unordered_set<Box, Hash>;

    double side_;
    Boxes boxes_;
};

}  // namespace morphogen
