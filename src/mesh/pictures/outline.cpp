#include "mesh/pictures/outline.hpp"

#include "mesh/pictures/corners.hpp"

namespace morphogen {
namespace {

/// A smooth curve that is drawn in pixels never has two straight runs this long at a right angle.
constexpr double shortest_side_in_grains = 3;

/// Smoothing may undo the rounding to pixels, and little more.
constexpr double greatest_shift_in_grains = 0.6;
constexpr std::ptrdiff_t most_blurring_passes = 24;

/// The side of a bright pixel that faces a dark one. Rows count from the bottom.
struct PixelSide {
    int column = 0;
    int row = 0;
    int facing = 0;  ///< quarter turns anticlockwise from the x axis

    bool operator==(const PixelSide&) const = default;

    PixelSide turned(int quarters) const { return {column, row, (facing + quarters) % 4}; }
    /// The same side of the pixel that this side faces.
    PixelSide beyond() const {
        constexpr std::array steps{1, 0, -1, 0};
        return {column + steps[facing], row + steps[(facing + 3) % 4], facing};
    }
    Point centre_of_pixel() const { return {column + 0.5, row + 0.5, 0}; }
};

/// Walks round the bright parts along the sides of their pixels.
class Tracer {
public:
    Tracer(const Picture& picture, double grain)
        : picture_(picture),
          shortest_side_(std::min(std::round(shortest_side_in_grains * grain),
                                  std::floor(std::min(picture.columns, picture.rows) / 2.0))),
          is_traced_(picture.levels.size()) {}

    std::vector<Loop> trace() && {
        std::vector<Loop> loops;
        for (int row = 0; row < picture_.rows; ++row) {
            for (int column = 0; column < picture_.columns; ++column) {
                // Every loop has a side that faces along x.
                const PixelSide side{column, row, 0};
                if (is_bright(side) && !is_bright(side.beyond()) && !is_traced_[index_of(side)]) {
                    loops.push_back(loop_along(runs_from(side)));
                }
            }
        }
        return loops;
    }

private:
    /// Sides in a straight line.
    using Run = std::vector<PixelSide>;

    std::size_t index_of(const PixelSide& side) const {
        return static_cast<std::size_t>(side.row) * picture_.columns + side.column;
    }
    bool is_in_picture(const PixelSide& side) const {
        return 0 <= side.column && side.column < picture_.columns && 0 <= side.row &&
               side.row < picture_.rows;
    }
    double brightness(const PixelSide& side) const {
        return picture_.brightness(side.column, picture_.rows - 1 - side.row);
    }
    bool is_bright(const PixelSide& side) const {
        return is_in_picture(side) && brightness(side) > 0.5;
    }

    PixelSide next(const PixelSide& side) const {
        const PixelSide ahead = side.turned(1).beyond().turned(3);
        if (!is_bright(ahead)) {
            return side.turned(1);
        }
        return is_bright(ahead.beyond()) ? ahead.beyond().turned(3) : ahead;
    }

    std::vector<Run> runs_from(PixelSide start) {
        while (next(start).facing == start.facing) {
            start = next(start);
        }
        start = next(start);
        std::vector<Run> runs;
        for (PixelSide side = start; runs.empty() || side != start; side = next(side)) {
            if (runs.empty() || runs.back().back().facing != side.facing) {
                runs.emplace_back();
            }
            runs.back().push_back(side);
            if (side.facing == 0) {
                is_traced_[index_of(side)] = true;
            }
        }
        return runs;
    }

    /// Where the brightness passes one half, or else on the picture's edge.
    Point crossing(const PixelSide& side) const {
        const PixelSide dark = side.beyond();
        const double share = is_in_picture(dark)
                                 ? (brightness(side) - 0.5) / (brightness(side) - brightness(dark))
                                 : 0.5;
        return side.centre_of_pixel() + share * (dark.centre_of_pixel() - side.centre_of_pixel());
    }

    /// The sides right at the corner are passed over, since a soft picture is rounded there.
    Point corner_between(const Run& before, const Run& after) const {
        const Point first = crossing(before[before.size() > 1 ? before.size() - 2 : 0]);
        const Point second = crossing(after[after.size() > 1 ? 1 : 0]);
        const bool first_is_upright = before[0].facing % 2 == 0;
        return first_is_upright ? Point{first.x, second.y, 0} : Point{second.x, first.y, 0};
    }

    Loop loop_along(const std::vector<Run>& runs) const {
        Loop loop;
        for (std::ptrdiff_t index = 0; index < std::ssize(runs); ++index) {
            const Run& run = runs[index];
            const Run& following = round_the(runs, index + 1);
            for (const PixelSide& side : run) {
                loop.push_back({crossing(side)});
            }
            if (static_cast<double>(std::min(run.size(), following.size())) >= shortest_side_) {
                loop.push_back({corner_between(run, following), true});
            }
        }
        return loop;
    }

    const Picture& picture_;
    double shortest_side_;
    std::vector<bool> is_traced_;  ///< each pixel's side that faces along x
};

/// Keeps the corners, and about one point to a grain.
Loop thinned(const Loop& loop, double grain) {
    Loop kept;
    for (const OutlinePoint& point : loop) {
        if (kept.empty() || point.is_corner ||
            norm(point.position - kept.back().position) > grain - 0.5) {
            kept.push_back(point);
        }
    }
    return kept.size() > 3 ? kept : loop;
}

/// Averages neighbours again and again, but not at the corners. A short loop gets fewer passes.
std::vector<Point> blurred(std::vector<Point> values, const Loop& loop) {
    const std::ptrdiff_t count = std::ssize(loop);
    for (auto left = std::min(most_blurring_passes, count * count / 64); left > 0; --left) {
        const std::vector<Point> before = values;
        for (std::ptrdiff_t at = 0; at < count; ++at) {
            if (!loop[at].is_corner) {
                values[at] = halfway(before[at],
                                     halfway(round_the(before, at - 1), round_the(before, at + 1)));
            }
        }
    }
    return values;
}

/// Blurring alone would shrink what is curved, so what it took away is blurred too and put back.
Loop smoothed(Loop loop, double grain) {
    std::vector<Point> smooth(loop.size());
    for (int round = 0; round < 3; ++round) {
        std::vector<Point> missing(loop.size());
        std::ranges::transform(loop, smooth, missing.begin(), std::minus(),
                               &OutlinePoint::position);
        std::ranges::transform(smooth, blurred(missing, loop), smooth.begin(), std::plus());
    }
    for (std::size_t at = 0; at < loop.size(); ++at) {
        const Point shift = smooth[at] - loop[at].position;
        const double length = std::min(norm(shift), greatest_shift_in_grains * grain);
        loop[at].position = loop[at].position + length * unit_or(shift, {});
    }
    return loop;
}

}  // namespace

std::vector<Loop> outline_of(const Picture& picture, double grain) {
    std::vector<Loop> loops = Tracer(picture, grain).trace();
    for (Loop& loop : loops) {
        loop = smoothed(with_slanting_corners(thinned(loop, grain), grain), grain);
        for (auto& [position, is_corner] : loop) {
            position.x = std::clamp<double>(position.x, 0, picture.columns);
            position.y = std::clamp<double>(position.y, 0, picture.rows);
        }
    }
    return loops;
}

}  // namespace morphogen
