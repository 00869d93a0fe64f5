#include "models/mycelium/rules.hpp"

#include <algorithm>
#include <numbers>

namespace morphogen::mycelium {
namespace {

using std::numbers::pi;

constexpr Purpose for_branching("mycelium branching");
constexpr Purpose for_spacing("mycelium spacing");
constexpr Purpose for_direction("mycelium direction");
constexpr Purpose for_angle("mycelium angle");
constexpr Purpose for_jitter("mycelium jitter");
constexpr Purpose for_speed("mycelium speed");
constexpr Purpose for_leaning("mycelium leaning");

template <class Number>
bool is_below(Number value, const std::optional<Number>& limit) {
    return !limit || value < *limit;
}

bool is_young_and_short(const Tip& tip, const Limits& limits) {
    return is_below<std::int64_t>(tip.age, limits.age) && is_below(tip.length, limits.length);
}

bool is_within(const Limits& limits, const Tip& tip, const Surroundings& around) {
    return is_young_and_short(tip, limits) && is_below(around.neighbours, limits.neighbours) &&
           is_below(around.field, limits.field);
}

/// Gamma-distributed with scale 1, by Marsaglia and Tsang's method.
double draw_gamma(Random& random, double shape) {
    if (shape < 1) {
        const double larger = draw_gamma(random, shape + 1);
        return larger * std::pow(random.uniform(), 1 / shape);
    }
    const double base = shape - 1.0 / 3;
    while (true) {
        const double normal = random.normal();
        const double root = 1 + normal / std::sqrt(9 * base);
        const double cube = root * root * root;
        if (cube > 0 && std::log(1 - random.uniform()) <
                            normal * normal / 2 + base * (1 - cube + std::log(cube))) {
            return base * cube;
        }
    }
}

}  // namespace

Random Rules::random(Purpose purpose, std::int32_t id) const {
    return {seed_, purpose, static_cast<std::uint64_t>(id), static_cast<std::uint64_t>(step_)};
}

Senses Rules::senses(std::int64_t tips) const {
    Senses senses{.opening_angle = settings_.field.opening_angle,
                  .neighbour_radius = stage_.neighbour_radius,
                  .enough_neighbours = std::max(stage_.branch_below.neighbours.value_or(0),
                                                stage_.grow_below.neighbours.value_or(0))};
    const Senses::Field method =
        tips > settings_.field.tree_above ? Senses::Field::tree : Senses::Field::direct;
    if (stage_.persistence < 1 || stage_.branch_below.field || stage_.grow_below.field) {
        senses.field = method;
    }
    if (stage_.tropisms.attraction != 0) {
        senses.long_range = method;
    }
    if (stage_.tropisms.align()) {
        senses.alignment_radius = stage_.tropisms.alignment_radius;
    }
    return senses;
}

bool Rules::may_act(const Tip& tip) const {
    return is_young_and_short(tip, stage_.grow_below) ||
           is_young_and_short(tip, stage_.branch_below);
}

Action Rules::decide(std::int32_t id, const Tip& tip, const Surroundings& around) const {
    Action action{.direction = tip.direction};
    action.branches = is_within(stage_.branch_below, tip, around) && is_due_to_branch(id, tip);
    if (is_within(stage_.grow_below, tip, around)) {
        action.direction = steer(id, tip, around);
        action.distance = stage_.speed;
        if (stage_.half_normal_speed) {
            action.distance *= std::sqrt(pi / 2) * std::abs(random(for_speed, id).normal());
        }
    }
    return action;
}

bool Rules::is_due_to_branch(std::int32_t id, const Tip& tip) const {
    if (!stage_.branch_spacing) {
        return random(for_branching, id).chance(stage_.branch_probability);
    }
    // Keyed on the link and not the step, so the same spacing comes up until it is reached.
    Random of_link(seed_, for_spacing, tip.link);
    const double shape = stage_.branch_spacing_shape;
    return tip.link_length > *stage_.branch_spacing / shape * draw_gamma(of_link, shape);
}

Vector3 Rules::steer(std::int32_t id, const Tip& tip, const Surroundings& around) const {
    const Vector3& direction = tip.direction;
    Vector3 result = direction;
    if (const double kept = stage_.persistence; kept < 1 || has_tropisms_) {
        Vector3 wanted = kept * direction + (1 - kept) * unit_or(around.push, direction);
        if (has_tropisms_) {
            wanted = wanted + stage_.tropisms.pull_on(tip.position, direction, around,
                                                      random(for_leaning, id));
        }
        result = unit_or(wanted, direction);
    }
    if (stage_.jitter > 0) {
        Random noise = random(for_jitter, id);
        const Vector3 shake{noise.normal(), noise.normal(), settings_.plate ? 0 : noise.normal()};
        result = unit_or(result + stage_.jitter * shake, result);
    }
    return result;
}

Vector3 Rules::random_direction(std::int32_t id) const {
    Random draws = random(for_direction, id);
    const double azimuth = draws.uniform(0, 2 * pi);
    const double z = settings_.plate ? 0 : draws.uniform(-1, 1);
    const double across = std::sqrt(1 - z * z);
    return {across * std::cos(azimuth), across * std::sin(azimuth), z};
}

Vector3 Rules::branch_direction(std::int32_t id, const Vector3& parent_direction) const {
    const Vector3 any = random_direction(id);
    if (!stage_.branch_angle) {
        return any;
    }
    const Vector3 side = unit_or(any - dot(any, parent_direction) * parent_direction, {});
    const double degrees =
        *stage_.branch_angle + stage_.branch_angle_sd * random(for_angle, id).normal();
    const double angle = degrees * pi / 180;
    return unit_or(std::cos(angle) * parent_direction + std::sin(angle) * side, any);
}

}  // namespace morphogen::mycelium
