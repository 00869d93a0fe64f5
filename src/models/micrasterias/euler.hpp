#pragma once

#include <array>
#include <vector>

#include "models/micrasterias/outline.hpp"

namespace morphogen::micrasterias {

/// The weights of a node's left and right neighbours in the paper's Laplacian: 1 / length^2.
/// At an end, where nothing flows out, the one neighbour counts twice.
inline std::array<double, 2> couplings_at(const Outline& outline, std::size_t index) {
    const bool is_first = index == 0;
    const bool is_last = index + 1 == outline.size();
    const auto weight = [&](std::size_t segment) {
        const double length = outline[segment].rest_length;
        return (is_first || is_last ? 2 : 1) / (length * length);
    };
    return {is_first ? 0 : weight(index - 1), is_last ? 0 : weight(index)};
}

/// Forward-Euler iterations of the chemistry, in which nearly all of an explicit run is spent.
/// The result is the same, bit for bit, with every instruction set.
class Euler {
public:
    struct Batch {
        std::int64_t iterations = 0;
        double threshold = 0;
        double diffusion_of_x = 0;    ///< in the first iteration
        double diffusion_factor = 1;  ///< from each iteration to the next
    };

    /// In each iteration, nodes at or below the threshold die, and then all take a step.
    void iterate(Outline& outline, const Settings& settings, const Batch& batch);

private:
    std::vector<double> workspace_;
};

}  // namespace morphogen::micrasterias
