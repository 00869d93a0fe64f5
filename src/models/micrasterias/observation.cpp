#include "models/micrasterias/observation.hpp"

#include <algorithm>
#include <array>

#include "measure/lobes.hpp"

namespace morphogen::micrasterias {
namespace {

std::vector<Lobe> lobes_of(const Outline& outline, const Tips& tips) {
    return find_lobes(column<PlanePoint>(outline, &Node::place), tips.least_turn, tips.least_cleft);
}

/// Of those that are numbers.
double mean_of(double first, double second) {
    return (std::fmin(first, second) + std::fmax(first, second)) / 2;
}

}  // namespace

std::vector<Observable> observables_of(const Outline& outline, const Settings& settings) {
    const auto curve = column<PlanePoint>(outline, &Node::place);
    std::array<std::vector<Lobe>, 3> by_region;
    for (const Lobe& lobe : lobes_of(outline, settings.tips)) {
        by_region.at(static_cast<int>(region_of(outline[lobe.tip], settings.start)))
            .push_back(lobe);
    }
    const auto& [left, pole, right] = by_region;
    const PlanePoint extent = extent_of(curve);
    const auto count = [](auto number) { return static_cast<double>(number); };
    return {
        {"tips_left", count(left.size())},
        {"tips_pole", count(pole.size())},
        {"tips_right", count(right.size())},
        {"angle_wing", mean_of(first_branching_angle(left), first_branching_angle(right))},
        {"angle_wing_last", mean_of(last_branching_angle(left), last_branching_angle(right))},
        {"angle_pole", first_branching_angle(pole)},
        {"perimeter", distances_along(curve).back()},
        {"height", extent.imag()},
        {"width", extent.real()},
        {"asymmetry", asymmetry_of(curve) / extent.real()},
        {"crosses_itself", crosses_itself(curve) ? 1.0 : 0.0},
        {"nodes", count(outline.size())},
        {"live_nodes", count(std::ranges::count(outline, false, &Node::dead))},
    };
}

Snapshot snapshot_of(const Outline& outline, const Settings& settings, const Communicator& ranks) {
    const std::int64_t total = std::ssize(outline);
    const IndexRange own = ranks.share_of(total);
    // Each node brings the segment that follows it, and so one node of the next rank.
    const std::int64_t shown = own.size() > 0 ? std::min(own.end + 1, total) - own.begin : 0;
    const std::int64_t segments = std::max<std::int64_t>(shown - 1, 0);
    const auto nodes = std::span(outline).subspan(own.begin, shown);

    std::vector<double> points;
    for (const Node& node : nodes) {
        points.insert(points.end(), {node.place.real(), node.place.imag(), 0});
    }
    std::vector<std::int32_t> corners;
    for (std::int32_t segment = 0; segment < segments; ++segment) {
        corners.insert(corners.end(), {segment, segment + 1});
    }
    std::vector<std::int64_t> tips;
    for (const Lobe& lobe : lobes_of(outline, settings.tips)) {
        tips.push_back(static_cast<std::int64_t>(lobe.tip));
    }
    return {.piece = MeshPiece{.total_points = total,
                               .total_cells = total - 1,
                               .owned_points = own.size(),
                               .point_ids = Array::own(ids_in({own.begin, own.begin + shown})),
                               .points = Array::own(std::move(points)),
                               .cell_ids = Array::own(ids_in({own.begin, own.begin + segments})),
                               .cells = Array::own(std::move(corners))},
            .fields = {{"X", Array::own(column(nodes, &Node::x))},
                       {"Y", Array::own(column(nodes, &Node::y))},
                       {"A", Array::own(column(nodes, &Node::a))},
                       {"dead", Array::own(column<std::uint8_t>(nodes, &Node::dead))},
                       {"age", Array::own(column(nodes, &Node::age))}},
            .tables = {{"tips", Array::own(std::move(tips))}}};
}

}  // namespace morphogen::micrasterias
