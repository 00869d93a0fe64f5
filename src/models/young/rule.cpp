#include "models/young/rule.hpp"

#include <algorithm>
#include <limits>

namespace morphogen::young {
namespace {

/// A packed patch of this size stays in the second-level cache.
constexpr std::int64_t widest_patch = 2048;
constexpr std::int64_t tallest_patch = 2048;

int rounded_up(std::int64_t value, std::int64_t unit) {
    return static_cast<int>((value + unit - 1) / unit * unit);
}

Rule::Plan::Region offsets_of(const Stencil::Region& region, const Rule::Plan& plan) {
    // Offsets start from the left end of the halo, so that those of the padding are aligned.
    const auto offset = [&](int dx, int dy) { return dy * plan.pitch + plan.reach_x + dx; };
    const int blank = offset(-plan.reach_x, -plan.reach_y - 1);
    Rule::Plan::Region offsets{
        std::vector(rounded_up(region.cells, Rule::batch), blank),
        // A cell that enters and leaves at once changes nothing.
        std::vector(2 * rounded_up(std::ssize(region.columns), Rule::batch), 0),
        static_cast<int>(region.columns.size())};
    auto cell = offsets.cells.begin();
    for (int column = 0; column < offsets.columns; ++column) {
        const auto [dx, half_height] = region.columns[column];
        for (int dy = -half_height; dy <= half_height; ++dy) {
            *cell++ = offset(dx, dy);
        }
        const int entering = column + column / Rule::batch * Rule::batch;
        offsets.changes[entering] = offset(dx, half_height);
        offsets.changes[entering + Rule::batch] = offset(dx, -half_height - 1);
    }
    return offsets;
}

/// Takes the lowest digit off a number. No two neighbouring digits are both non-zero, which gives
/// the fewest additions: 31 is 32 - 1.
int take_digit(std::int32_t& number) {
    const int digit = number % 2 == 0 ? 0 : 2 - (number & 3);
    number = (number - digit) / 2;
    return digit;
}

Rule::Plan plan_for(const Stencil& stencil, const LatticeShape& shape) {
    Rule::Plan plan;
    plan.reach_x = stencil.reach_x;
    plan.reach_y = stencil.reach_y;
    plan.patch_width = rounded_up(std::min(shape.width, widest_patch), Skin::line_bytes);
    plan.patch_height = rounded_up(std::min(shape.height, tallest_patch), Rule::bands);
    plan.pitch = plan.patch_width + rounded_up(2 * plan.reach_x + 1, Skin::line_bytes);

    const auto& [first, second] = stencil.regions;
    plan.regions = {offsets_of(first, plan), offsets_of(second, plan)};
    plan.digits.reserve(std::numeric_limits<std::int32_t>::digits);
    for (std::array rest{first.weight, second.weight}; rest[0] != 0 || rest[1] != 0;) {
        plan.digits.push_back({take_digit(rest[0]), take_digit(rest[1])});
    }
    // With such digits, a partial sum of the field stays within 4/3 of the two counts together.
    // It has room for twice a count.
    plan.count_limit =
        std::max({first.cells, second.cells, 2 * (first.cells + second.cells) / 3 + 2});
    return plan;
}

}  // namespace

Rule::Rule(const Stencil& stencil, const LatticeShape& shape)
    : plan_(plan_for(stencil, shape)),
      halo_(std::max(stencil.reach_x, stencil.reach_y)),
      workspace_(hwy::AllocateAligned<std::uint8_t>(
          (kept_rows + 1 + plan_.patch_height / bands + 2 * plan_.reach_y) * plan_.pitch)) {}

bool Rule::apply(const Skin& now, Skin& next, const Rectangle& part) {
    bool changed = false;
    for (std::int64_t y = part.y.begin; y < part.y.end; y += plan_.patch_height) {
        for (std::int64_t x = part.x.begin; x < part.x.end; x += plan_.patch_width) {
            changed |= update_patch(plan_, workspace_.get(), now, next,
                                    {{x, std::min(x + plan_.patch_width, part.x.end)},
                                     {y, std::min(y + plan_.patch_height, part.y.end)}});
        }
    }
    return changed;
}

}  // namespace morphogen::young
