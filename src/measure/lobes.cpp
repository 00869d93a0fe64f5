#include "measure/lobes.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

namespace morphogen {
namespace {

constexpr double no_angle = std::numeric_limits<double>::quiet_NaN();

/// Of each segment, in degrees clockwise from +x, without jumps of 360. That is also the direction
/// of its outward normal from +y.
std::vector<double> headings_of(Curve curve) {
    std::vector<double> headings;
    PlanePoint before = 1;
    double heading = 0;
    for (std::size_t index = 1; index < curve.size(); ++index) {
        if (const PlanePoint along = curve[index] - curve[index - 1]; along != 0.0) {
            heading -= std::arg(along * std::conj(before)) * 180 / std::numbers::pi;
            before = along;
        }
        headings.push_back(heading);
    }
    return headings;
}

/// From each lobe to the next.
std::vector<double> gaps_between(std::span<const Lobe> lobes) {
    std::vector<double> gaps;
    for (std::size_t index = 1; index < lobes.size(); ++index) {
        gaps.push_back(lobes[index].distance - lobes[index - 1].distance);
    }
    return gaps;
}

double mean_direction(std::span<const Lobe> lobes) {
    double sum = 0;
    for (const Lobe& lobe : lobes) {
        sum += lobe.direction;
    }
    return sum / static_cast<double>(lobes.size());
}

}  // namespace

std::vector<Lobe> find_lobes(Curve curve, double least_turn, double least_cleft) {
    const std::vector<double> headings = headings_of(curve);
    const std::vector<double> distances = distances_along(curve);
    std::vector<Lobe> lobes;
    // The segments with the lowest heading since the last cleft, and the highest since that.
    std::size_t low = 0;
    std::size_t high = 0;
    for (std::size_t index = 1; index <= headings.size(); ++index) {
        const bool is_end = index == headings.size();
        if (is_end || headings[index] <= headings[high] - least_cleft) {
            if (headings[high] - headings[low] >= least_turn) {
                const double direction = (headings[low] + headings[high]) / 2;
                // Counted, not searched for from one side, so that a mirror image agrees.
                const std::size_t tip =
                    low + std::count_if(&headings[low], &headings[high],
                                        [&](double heading) { return heading < direction; });
                lobes.push_back({tip, distances[tip], direction});
            }
            low = high = index;
        } else if (headings[index] < headings[low]) {
            low = high = index;
        } else if (headings[index] > headings[high]) {
            high = index;
        }
    }
    return lobes;
}

double first_branching_angle(std::span<const Lobe> lobes) {
    const std::vector<double> gaps = gaps_between(lobes);
    if (gaps.empty()) {
        return no_angle;
    }
    const std::size_t before = std::ranges::max_element(gaps) - gaps.begin() + 1;
    return mean_direction(lobes.subspan(before)) - mean_direction(lobes.first(before));
}

double last_branching_angle(std::span<const Lobe> lobes) {
    const std::vector<double> gaps = gaps_between(lobes);
    double sum = 0;
    int pairs = 0;
    for (std::size_t gap = 0; gap < gaps.size(); ++gap) {
        if ((gap == 0 || gaps[gap] < gaps[gap - 1]) &&
            (gap + 1 == gaps.size() || gaps[gap] <= gaps[gap + 1])) {
            sum += lobes[gap + 1].direction - lobes[gap].direction;
            ++pairs;
        }
    }
    return pairs > 0 ? sum / pairs : no_angle;
}

}  // namespace morphogen
