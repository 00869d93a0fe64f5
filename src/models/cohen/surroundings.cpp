#include "models/cohen/surroundings.hpp"

#include <algorithm>
#include <vector>

namespace morphogen::cohen {

Surroundings::Surroundings(PlanePoint place, PlanePoint heading) : heading_(heading) {
    for (int sample = 0; sample < samples; ++sample) {
        const PlanePoint point = place + direction(sample);
        x_[sample] = point.real();
        y_[sample] = point.imag();
    }
}

PlanePoint Surroundings::direction(int sample) const {
    return heading_ * std::polar(1.0, 2 * std::numbers::pi * sample / samples);
}

void Surroundings::look_at(std::span<const PlanePoint> places) {
    // The point straight behind a node is its parent.
    constexpr double least_squared_distance = 1e-12;
    for (const PlanePoint place : places.subspan(seen_)) {
        for (int sample = 0; sample < samples; ++sample) {
            const double across = x_[sample] - place.real();
            const double up = y_[sample] - place.imag();
            density_[sample] += 1 / std::max(across * across + up * up, least_squared_distance);
        }
    }
    seen_ = places.size();
}

double Surroundings::least_density() const {
    return std::ranges::min(density_);
}

PlanePoint Surroundings::best_direction(double upward, Random& random) const {
    std::array<double, samples> cost{};
    for (int sample = 0; sample < samples; ++sample) {
        cost[sample] = density_[sample] - upward * direction(sample).imag();
    }
    // Beside a straight hypha, left and right differ by rounding alone.
    const double tied = std::ranges::min(cost) + 1e-9;
    std::vector<int> best;
    for (int sample = 0; sample < samples; ++sample) {
        if (cost[sample] <= tied) {
            best.push_back(sample);
        }
    }
    return direction(best[random.below(best.size())]);
}

}  // namespace morphogen::cohen
