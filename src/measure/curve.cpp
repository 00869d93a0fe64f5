#include "measure/curve.hpp"

#include <algorithm>

namespace morphogen {
namespace {

struct Segment {
    PlanePoint left;
    PlanePoint right;

    /// Whether the other's ends lie on opposite sides of this one's line, by more than rounding.
    bool separates(const Segment& other) const {
        const PlanePoint along = right - left;
        const double first = (std::conj(along) * (other.left - left)).imag();
        const double second = (std::conj(along) * (other.right - left)).imag();
        const double margin = 1e-9 * std::norm(along);
        return std::min(first, second) < -margin && std::max(first, second) > margin;
    }
};

}  // namespace

std::vector<double> distances_along(Curve curve) {
    std::vector<double> distances(curve.size());
    for (std::size_t index = 1; index < curve.size(); ++index) {
        distances[index] = distances[index - 1] + distance(curve[index - 1], curve[index]);
    }
    return distances;
}

PlanePoint extent_of(Curve curve) {
    const auto [left, right] =
        std::ranges::minmax(curve, {}, [](PlanePoint point) { return point.real(); });
    const auto [bottom, top] =
        std::ranges::minmax(curve, {}, [](PlanePoint point) { return point.imag(); });
    return {(right - left).real(), (top - bottom).imag()};
}

double asymmetry_of(Curve curve) {
    const std::vector<double> along = distances_along(curve);
    double sum = 0;
    std::size_t before = curve.size() - 2;
    for (std::size_t index = 0; index < curve.size(); ++index) {
        const double wanted = along.back() - along[index];
        while (before > 0 && along[before] >= wanted) {
            --before;
        }
        const double length = along[before + 1] - along[before];
        const double share = length > 0 ? (wanted - along[before]) / length : 0;
        const PlanePoint partner = curve[before] + share * (curve[before + 1] - curve[before]);
        sum += std::norm(curve[index] + std::conj(partner));
    }
    return std::sqrt(sum / static_cast<double>(curve.size()));
}

bool crosses_itself(Curve curve) {
    std::vector<std::array<PlanePoint, 2>> ends;
    for (std::size_t index = 1; index < curve.size(); ++index) {
        ends.push_back({curve[index - 1], curve[index]});
    }
    return any_segments_cross(ends);
}

bool any_segments_cross(std::span<const std::array<PlanePoint, 2>> ends) {
    std::vector<Segment> segments;
    for (const auto& [from, to] : ends) {
        const auto [left, right] =
            std::ranges::minmax(from, to, {}, [](PlanePoint point) { return point.real(); });
        segments.push_back({left, right});
    }
    // A sweep from left to right compares only segments that overlap in x.
    std::ranges::sort(segments, {}, [](const Segment& segment) { return segment.left.real(); });
    for (auto one = segments.begin(); one != segments.end(); ++one) {
        for (auto other = one + 1;
             other != segments.end() && other->left.real() <= one->right.real(); ++other) {
            if (one->separates(*other) && other->separates(*one)) {
                return true;
            }
        }
    }
    return false;
}

}  // namespace morphogen
