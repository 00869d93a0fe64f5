#include "optimise/ellipsoid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.hpp"
#include "petsc/lapack.hpp"

namespace morphogen {

double squared_length(std::span<const double> vector) {
    return std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0);
}

void add_scaled(std::span<double> sum, double factor, std::span<const double> vector) {
    for (std::size_t at = 0; at < sum.size(); ++at) {
        sum[at] += factor * vector[at];
    }
}

void add_outer_product(std::span<double> matrix, double factor, std::span<const double> vector) {
    for (std::size_t row = 0; row < vector.size(); ++row) {
        add_scaled(matrix.subspan(row * vector.size(), vector.size()), factor * vector[row],
                   vector);
    }
}

Ellipsoid::Ellipsoid(std::vector<double> covariance) : directions_(std::move(covariance)) {
    auto size = static_cast<PetscBLASInt>(std::lround(std::sqrt(directions_.size())));
    lengths_.resize(size);
    PetscBLASInt room = 8 * size;
    std::vector<double> work(room);
    PetscBLASInt outcome = 0;
    LAPACKsyev_("V", "U", &size, directions_.data(), &size, lengths_.data(), work.data(), &room,
                &outcome);
    if (outcome != 0 || !std::isfinite(lengths_.back())) {
        throw RunError("the search's covariance is no longer finite");
    }
    const double least = std::max(1e-14 * lengths_.back(), 1e-200);
    for (double& length : lengths_) {
        length = std::sqrt(std::max(length, least));
    }
}

double Ellipsoid::log_volume() const {
    return std::transform_reduce(lengths_.begin(), lengths_.end(), 0.0, std::plus(),
                                 [](double length) { return std::log(length); });
}

std::vector<double> Ellipsoid::map(std::span<const double> vector, int power) const {
    std::vector<double> mapped(vector.size());
    for (std::size_t axis = 0; axis < lengths_.size(); ++axis) {
        const auto direction = std::span(directions_).subspan(axis * vector.size(), vector.size());
        const double along =
            std::inner_product(vector.begin(), vector.end(), direction.begin(), 0.0);
        add_scaled(mapped, power > 0 ? along * lengths_[axis] : along / lengths_[axis], direction);
    }
    return mapped;
}

}  // namespace morphogen
