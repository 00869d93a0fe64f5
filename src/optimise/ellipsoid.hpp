#pragma once

#include <span>
#include <vector>

namespace morphogen {

double squared_length(std::span<const double> vector);

/// Adds `factor` times `vector` to `sum`.
void add_scaled(std::span<double> sum, double factor, std::span<const double> vector);
/// Adds `factor` times the outer product of `vector` with itself to a square matrix.
void add_outer_product(std::span<double> matrix, double factor, std::span<const double> vector);

/// The shape of a normal distribution: its covariance, taken apart into principal axes.
///
/// It maps by the symmetric square root, which does not depend on the signs or the order in which
/// the axes are found. A search thus takes the same path with any LAPACK.
class Ellipsoid {
public:
    /// Axes are at least a ten-millionth as long as the longest, so that none is lost to rounding.
    explicit Ellipsoid(std::vector<double> covariance);

    /// Turns independent standard normal numbers into a draw with this covariance.
    std::vector<double> from_sphere(std::span<const double> vector) const { return map(vector, 1); }
    std::vector<double> to_sphere(std::span<const double> vector) const { return map(vector, -1); }

    double longest_axis() const { return lengths_.back(); }
    /// The logarithm of the product of the axes.
    double log_volume() const;

private:
    std::vector<double> map(std::span<const double> vector, int power) const;

    std::vector<double> directions_;  ///< one after another
    std::vector<double> lengths_;     ///< in rising order
};

}  // namespace morphogen
