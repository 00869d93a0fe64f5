#include "mesh/pictures/corners.hpp"

#include <numbers>
#include <optional>

namespace morphogen {
namespace {

/// In points. Short arms find corners that are close together, and long ones the blunt corners.
constexpr std::array arm_lengths{5, 10, 20};
constexpr double least_turn = 25 * std::numbers::pi / 180;

// In grains. Rounding to pixels scatters points about a curve by up to 1 / sqrt(12), or 0.29.
constexpr double scatter_of_pixels = 0.33;
constexpr double least_corner_spacing = 2.5;
constexpr double longest_lost_tip = 6;

/// The lines' scatter must be below this share of the circle's.
constexpr double clear_advantage = 0.6;

/// Points about their centre.
struct Cloud {
    /// Of the loop's points from `first` to `last`.
    Cloud(const Loop& loop, std::ptrdiff_t first, std::ptrdiff_t last) {
        const auto count = static_cast<double>(last - first + 1);
        for (std::ptrdiff_t at = first; at <= last; ++at) {
            offsets.push_back(round_the(loop, at).position);
            centre = centre + offsets.back() / count;
        }
        for (Point& offset : offsets) {
            offset = offset - centre;
            xx += offset.x * offset.x / count;
            xy += offset.x * offset.y / count;
            yy += offset.y * offset.y / count;
        }
    }

    /// Of the line that fits best, from the first point towards the last.
    Point direction() const {
        const double angle = std::atan2(2 * xy, xx - yy) / 2;
        const Point along{std::cos(angle), std::sin(angle), 0};
        return dot(along, offsets.back() - offsets.front()) < 0 ? -1 * along : along;
    }

    double scatter_about_line() const {
        return std::sqrt(std::max(0.0, (xx + yy) / 2 - std::hypot((xx - yy) / 2, xy)));
    }

    /// The circle is fitted by least squares in the squared distances from its centre.
    double scatter_about_circle() const {
        const auto count = static_cast<double>(offsets.size());
        Point skew{};
        for (const Point& offset : offsets) {
            skew = skew + squared(offset) / (2 * count) * offset;
        }
        const Point middle =
            Point{yy * skew.x - xy * skew.y, xx * skew.y - xy * skew.x, 0} / (xx * yy - xy * xy);
        const double radius = std::sqrt(squared(middle) + xx + yy);
        double variance = 0;
        for (const Point& offset : offsets) {
            variance += std::pow(norm(offset - middle) - radius, 2) / count;
        }
        return std::sqrt(variance);
    }

    std::vector<Point> offsets;
    Point centre{};
    double xx = 0, xy = 0, yy = 0;
};

struct Corner {
    std::ptrdiff_t index = 0;
    int arm = 0;
    Point tip;
    double doubt = 0;  ///< the lines' scatter over the circle's
};

std::optional<Corner> corner_at(const Loop& loop, std::ptrdiff_t index, int arm, double grain) {
    // The point and its two neighbours lie on the blunted tip, and on neither arm.
    const Cloud before(loop, index - arm - 1, index - 2);
    const Cloud after(loop, index + 2, index + arm + 1);
    const Point in = before.direction();
    const Point out = after.direction();
    const double turn = std::atan2(std::abs(cross(in, out).z), dot(in, out));
    const double scatter = std::max(before.scatter_about_line(), after.scatter_about_line());
    if (turn < least_turn || scatter > scatter_of_pixels * grain) {
        return std::nullopt;
    }
    const Point tip =
        before.centre + cross(after.centre - before.centre, out).z / cross(in, out).z * in;
    // The sharper a tip is, the more of it is thinner than a pixel.
    const double lost_tip = grain * std::min(1 / std::cos(turn / 2), longest_lost_tip);
    const double rival = Cloud(loop, index - arm - 1, index + arm + 1).scatter_about_circle();
    if (norm(tip - loop[index].position) <= lost_tip && rival > scatter_of_pixels * grain &&
        scatter < clear_advantage * rival) {
        return Corner{index, arm, tip, scatter / rival};
    }
    return std::nullopt;
}

/// The clearest first. Each corner is found several times, from neighbouring points.
std::vector<Corner> possible_corners(const Loop& loop, double grain) {
    std::vector<Corner> corners;
    for (const int arm : arm_lengths) {
        for (std::ptrdiff_t at = 0; at < std::ssize(loop) && 3 * arm <= std::ssize(loop); ++at) {
            if (const auto corner = corner_at(loop, at, arm, grain)) {
                corners.push_back(*corner);
            }
        }
    }
    std::ranges::stable_sort(corners, {}, &Corner::doubt);
    return corners;
}

bool is_known(const Corner& corner, const Loop& loop, double grain) {
    for (int step = -corner.arm; step <= corner.arm; ++step) {
        const OutlinePoint& other = round_the(loop, corner.index + step);
        if (other.is_corner && (2 * std::abs(step) <= corner.arm + 1 ||
                                norm(other.position - corner.tip) < least_corner_spacing * grain)) {
            return true;
        }
    }
    return false;
}

}  // namespace

Loop with_slanting_corners(const Loop& loop, double grain) {
    Loop result = loop;
    for (const Corner& corner : possible_corners(loop, grain)) {
        if (!is_known(corner, result, grain)) {
            result[corner.index] = {corner.tip, true};
            for (const std::ptrdiff_t side : {-1, 1}) {
                round_the(result, corner.index + side).position =
                    halfway(corner.tip, round_the(result, corner.index + 2 * side).position);
            }
        }
    }
    return result;
}

}  // namespace morphogen
