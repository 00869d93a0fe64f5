#include "models/micrasterias/surface/membrane.hpp"

#include <fmt/format.h>

#include <numbers>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "mesh/divided/divided_remeshing.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/shapes.hpp"

namespace morphogen::micrasterias::surface {
namespace {

/// Of the longest edge allowed, so that no edge starts near it.
constexpr double starting_edge = 0.62;
/// Mostly the matrices and their multigrid levels.
constexpr double bytes_per_node = 2300;
/// Every rank makes a starting sphere whole, and keeps only its share.
constexpr double bytes_per_node_of_whole_sphere = 200;

FormShare starting_shape(const Settings& settings, const Communicator& ranks) {
    const Start& start = settings.start;
    const double edge = starting_edge * settings.longest_edge;
    const double rough_area =
        2 * std::numbers::pi * start.radius *
        (start.is_sphere ? 2 * start.radius : std::max(start.radius, start.depth));
    const double nodes = rough_area / (0.87 * edge * edge);
    if (nodes > static_cast<double>(settings.max_nodes)) {
        throw InputError(fmt::format(
            "{}: too small: the start needs about {:.3g} nodes, and mesh.max_nodes is {}",
            settings.edge_origin, nodes, settings.max_nodes));
    }
    const double repeated = start.is_sphere ? bytes_per_node_of_whole_sphere * ranks.size() : 0;
    require_memory(nodes * std::max(bytes_per_node, repeated), ranks, settings.edge_origin,
                   {.fault = "too small"});
    if (!start.is_sphere) {
        return dome_share(start.radius, start.depth, edge, ranks);
    }
    constexpr double radii_per_icosahedron_edge = 1.11;
    const double pieces = std::ceil(radii_per_icosahedron_edge * start.radius / edge);
    return share_of(sphere_mesh(start.radius, static_cast<int>(pieces)), ranks);
}

double template_at(const Start& start, const Point& point) {
    double sum = 0;
    for (const double angle : start.peak_angles) {
        const Point offset = point - start.radius * Point{std::sin(angle), 0, std::cos(angle)};
        const double along = dot(offset, {std::cos(angle), 0, -std::sin(angle)});
        sum += std::exp(-std::pow(along / start.peak_width, 2) -
                        (squared(offset) - along * along) / std::pow(start.peak_depth, 2));
    }
    return start.peak_height * sum;
}

Node starting_node(const Settings& settings, const Point& point) {
    const Reactions& reactions = settings.reactions;
    const double a = template_at(settings.start, point);
    const bool is_pole = std::abs(std::atan2(point[0], point[2])) < settings.start.pole_angle;
    return {.x = std::max(reactions.a * a / reactions.d, least_x),
            .y = 1,
            .a = a,
            .production = is_pole ? reactions.kp_pole : reactions.kp_wing,
            .on_rim = !settings.start.is_sphere && point[2] == 0 ? 1.0 : 0.0};
}

Node node_between(const Node& first, const Node& second) {
    // Dead membrane keeps the A that it died with, which is no guide to live membrane.
    const Node& livelier = first.dead < second.dead ? first : second;
    return {.x = (first.x + second.x) / 2,
            .y = (first.y + second.y) / 2,
            .a = first.dead == second.dead ? (first.a + second.a) / 2 : livelier.a,
            .production = (first.production + second.production) / 2,
            .speed = (first.speed + second.speed) / 2,
            .dead = first.dead * second.dead,
            .on_rim = first.on_rim * second.on_rim};
}

}  // namespace

DividedForm starting_membrane(const Settings& settings, const Communicator& ranks) {
    DividedForm membrane = join_shares(starting_shape(settings, ranks), node_width, ranks);
    Form& held = membrane.held;
    for (int node = 0; node < held.node_count(); ++node) {
        put_node(starting_node(settings, held.shape.points[node]), held.row(node));
    }
    return membrane;
}

void remesh_membrane(DividedForm& membrane, const Settings& settings, double time) {
    const Form& held = membrane.held;
    const auto is_live = [&](int first, int second) {
        return node_in(held.row(first)).dead * node_in(held.row(second)).dead == 0;
    };
    const bool dead_grows = settings.growth.slow_x > 0;
    const auto grows = [&](int first, int second) { return dead_grows || is_live(first, second); };
    const double live_limit = settings.longest_edge_at(time);
    const auto too_long = [&](int first, int second) {
        const Point edge = held.shape.points[first] - held.shape.points[second];
        const double limit = is_live(first, second) ? live_limit : settings.longest_edge;
        return grows(first, second) && squared(edge) > limit * limit;
    };
    const auto new_row = [&](int first, int second, int between) {
        put_node(node_between(node_in(held.row(first)), node_in(held.row(second))),
                 membrane.held.row(between));
    };
    split_edges(membrane, too_long, new_row);
    flip_edges(membrane, grows);
}

}  // namespace morphogen::micrasterias::surface
