#include "models/micrasterias/outline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numbers>

#include "core/error.hpp"

namespace morphogen::micrasterias {
namespace {

/// A node's plain numbers, by their names in a checkpoint.
constexpr std::array<std::pair<const char*, double Node::*>, 6> numbers{{
    {"X", &Node::x},
    {"Y", &Node::y},
    {"A", &Node::a},
    {"origin", &Node::origin},
    {"age", &Node::age},
    {"rest_length", &Node::rest_length},
}};

Node midway(const Node& first, const Node& second, DeadIf rule) {
    Node node;
    for (const auto& [name, number] : numbers) {
        node.*number = (first.*number + second.*number) / 2;
    }
    node.place = (first.place + second.place) / 2.0;
    node.rest_length = first.rest_length;
    node.dead = rule == DeadIf::either ? first.dead || second.dead : first.dead && second.dead;
    return node;
}

}  // namespace

Outline semicircle(const Settings& settings) {
    using std::numbers::pi;
    const Start& start = settings.start;
    const Reactions& reactions = settings.reactions;
    const auto segments = static_cast<double>(start.nodes - 1);
    Outline outline(start.nodes);
    double index = 0;
    for (Node& node : outline) {
        // Measured from the top, so that the two halves are mirror images to the last bit.
        node.origin = (2 * index++ - segments) / segments;
        node.place = {start.radius * std::sin(pi / 2 * node.origin),
                      start.radius * std::sin(pi / 2 * (1 - std::abs(node.origin)))};
        node.a = std::lerp(start.least_a, start.most_a, (1 + std::cos(3 * pi * node.origin)) / 2);
        node.x = reactions.a * node.a / reactions.d;
        node.y = reactions.b / (reactions.c * node.x);
        node.rest_length = start.segment_length();
    }
    outline.back().rest_length = 0;
    return outline;
}

Region region_of(const Node& node, const Start& start) {
    if (std::abs(node.origin) <= start.pole_share) {
        return Region::pole;
    }
    return node.origin < 0 ? Region::left : Region::right;
}

double production_at(const Node& node, const Settings& settings) {
    const bool polar = region_of(node, settings.start) == Region::pole;
    return (polar ? settings.reactions.kp_pole : settings.reactions.kp_wing) *
           settings.death.supply_at(node.age);
}

void stretch(Outline& outline, const Settings& settings, double duration,
             double (*factor)(double)) {
    // A growth step adds one iteration's growth, however many iterations it stands for.
    const double per_x =
        settings.growth.rate / static_cast<double>(settings.growth.every) * duration;
    for (std::size_t index = 0; index + 1 < outline.size(); ++index) {
        Node& node = outline[index];
        if (const Node& next = outline[index + 1]; !node.dead || !next.dead) {
            node.rest_length *= factor(per_x * (node.x + next.x) / 2);
        }
    }
    for (Node& node : outline) {
        node.age = (node.age + duration) / (node.dead ? 1 : factor(per_x * node.x));
        node.dead = node.dead || settings.death.supply_at(node.age) <= 0;
    }
}

void refine(Outline& outline, const Settings& settings, DeadIf rule, double time) {
    const auto is_long = [longest = 2 * settings.start.segment_length()](const Node& node) {
        return node.rest_length > longest;
    };
    while (const auto added = std::ranges::count_if(outline, is_long)) {
        if (std::ssize(outline) + added > settings.max_nodes) {
            throw RunError(fmt::format(
                "at time {:.6g} the outline needs more than max_nodes ({}): a lobe may be growing "
                "without bound, which a higher threshold of death would stop",
                time, settings.max_nodes));
        }
        Outline finer;
        finer.reserve(outline.size() + added);
        for (std::size_t index = 0; index < outline.size(); ++index) {
            finer.push_back(outline[index]);
            if (is_long(outline[index])) {
                finer.back().rest_length /= 2;
                finer.push_back(midway(finer.back(), outline[index + 1], rule));
            }
        }
        outline = std::move(finer);
    }
}

void save_outline(const Outline& outline, StateWriter& state) {
    const auto write = [&](const char* name, auto values) {
        state.write(name, Array::view(values), Replicated{});
    };
    for (const auto& [name, number] : numbers) {
        write(name, column(outline, number));
    }
    write("across", column(outline, [](const Node& node) { return node.place.real(); }));
    write("up", column(outline, [](const Node& node) { return node.place.imag(); }));
    write("dead", column<std::uint8_t>(outline, &Node::dead));
}

Outline load_outline(StateReader& state) {
    const auto across = state.read_replicated<double>("across");
    const auto up = state.read_replicated<double>("up");
    const auto dead = state.read_replicated<std::uint8_t>("dead");
    Outline outline(dead.size());
    for (std::size_t index = 0; index < outline.size(); ++index) {
        outline[index].place = {across.at(index), up.at(index)};
        outline[index].dead = dead[index] != 0;
    }
    for (const auto& [name, number] : numbers) {
        const auto values = state.read_replicated<double>(name);
        for (std::size_t index = 0; index < outline.size(); ++index) {
            outline[index].*number = values.at(index);
        }
    }
    return outline;
}

}  // namespace morphogen::micrasterias
