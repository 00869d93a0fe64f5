#include "models/young/stencil.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace morphogen::young {
namespace {

/// Weights and radii stand for the decimals that were typed, which doubles only come close to.
/// Numbers that differ by less than this share are therefore equal.
constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();

/// The region's half-height at dx = 0, 1, ..., as far as it reaches.
std::vector<int> outline_of(const Morphogen& morphogen) {
    const double radius = morphogen.radius * (1 + rounding);
    std::vector<int> half_heights(static_cast<int>(radius * morphogen.stretch_x) + 1);
    for (int dx = 0; dx < std::ssize(half_heights); ++dx) {
        const double across = dx / morphogen.stretch_x;
        const double upward = std::sqrt(std::max(0.0, radius * radius - across * across));
        half_heights[dx] = static_cast<int>(upward * morphogen.stretch_y);
    }
    return half_heights;
}

std::vector<int> union_of(std::vector<int> first, const std::vector<int>& second) {
    first.resize(std::max(first.size(), second.size()));
    for (std::size_t dx = 0; dx < second.size(); ++dx) {
        first[dx] = std::max(first[dx], second[dx]);
    }
    return first;
}

std::int32_t cells_in(const std::vector<int>& outline) {
    std::int32_t cells = -(2 * outline[0] + 1);
    for (const int half_height : outline) {
        cells += 2 * (2 * half_height + 1);
    }
    return cells;
}

Stencil::Region region_of(std::vector<int> outline, std::int32_t weight) {
    const std::int32_t cells = cells_in(outline);
    std::vector<Stencil::Offset> half(weight != 0 ? cells / 2 : 0);
    auto cell = half.begin();
    for (int dx = 0; cell != half.end(); ++dx) {
        const int top = outline[dx];
        for (int dy = dx == 0 ? 1 : -top; dy <= top; ++dy) {
            *cell++ = {dx, dy};
        }
    }
    return {std::move(outline), std::move(half), cells, weight};
}

int sign_of(double value) {
    return static_cast<int>(value > 0) - static_cast<int>(value < 0);
}

/// Small whole numbers (a, b) for which a n1 + b n2 has the sign of w1 n1 + w2 n2, for all counts
/// up to `most1` and `most2`.
///
/// With opposite signs, all that matters is how n1 / n2 compares with |w2 / w1|. We walk the
/// Stern-Brocot tree towards that ratio, and stop at it or at the first fraction that no counts can
/// form: none that they can form then lies between the two.
std::pair<std::int32_t, std::int32_t> whole_weights(double w1, double w2, std::int32_t most1,
                                                    std::int32_t most2) {
    const int sign1 = sign_of(w1);
    const int sign2 = most2 > 0 ? sign_of(w2) : 0;
    if (sign1 * sign2 >= 0) {
        return {sign1, sign2};
    }
    struct Fraction {
        std::int32_t n1;
        std::int32_t n2;
    };
    const double ratio = std::abs(w2 / w1);
    Fraction below{0, 1};
    Fraction above{1, 0};
    while (true) {
        const Fraction middle{below.n1 + above.n1, below.n2 + above.n2};
        const double excess = middle.n1 - ratio * middle.n2;
        if (middle.n1 > most1 || middle.n2 > most2 || std::abs(excess) <= rounding * middle.n1) {
            return {sign1 * middle.n2, sign2 * middle.n1};
        }
        (excess > 0 ? above : below) = middle;
    }
}

}  // namespace

Stencil::Stencil(const Morphogen& activator, const Morphogen& inhibitor) {
    std::vector<int> inner = outline_of(activator);
    std::vector<int> both = union_of(outline_of(inhibitor), inner);
    const std::int32_t activated = cells_in(inner);
    const std::int32_t inhibited = cells_in(both) - activated;
    const auto [activation, inhibition] =
        whole_weights(activator.weight, inhibitor.weight, activated, inhibited);
    const std::vector<int>& widest = inhibition != 0 ? both : inner;
    reach_x = static_cast<int>(widest.size()) - 1;
    reach_y = widest[0];
    // The inhibitor's ring is the whole neighbourhood less the activator's part.
    regions = {region_of(std::move(both), inhibition),
               region_of(std::move(inner), activation - inhibition)};
}

}  // namespace morphogen::young
