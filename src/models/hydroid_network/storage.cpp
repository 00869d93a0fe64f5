#include "models/hydroid_network/storage.hpp"

#include <string>

#include "mesh/lines/records.hpp"

namespace morphogen::hydroid_network {
namespace {

std::vector<double> coordinates_in(const Network& network) {
    std::vector<double> coordinates;
    coordinates.reserve(3 * static_cast<std::size_t>(network.node_count()));
    for (Node node = 0; node < network.node_count(); ++node) {
        const Vector3& position = network.position(node);
        coordinates.insert(coordinates.end(), {position.x, position.y, position.z});
    }
    return coordinates;
}

std::vector<Node> ends_in(const Network& network) {
    std::vector<Node> ends;
    ends.reserve(2 * static_cast<std::size_t>(network.edge_count()));
    for (Edge edge = 0; edge < network.edge_count(); ++edge) {
        ends.insert(ends.end(), {network.ends(edge)[0], network.ends(edge)[1]});
    }
    return ends;
}

/// Calls `visit(name, records, member, a number of the stored type)` on each list of a checkpoint.
template <class AnyColony, class Tips, class Visit>
void for_each_list(AnyColony& colony, Tips& tips, Visit visit) {
    visit("nodes/born", colony.marks, &Marks::born, std::int32_t{});
    visit("nodes/zooid", colony.marks, &Marks::zooid, std::uint8_t{});
    visit("nodes/red_point", colony.marks, &Marks::is_red_point, std::uint8_t{});
    visit("tips/node", tips, &Tip::node, Node{});
    visit("tips/heading", tips, &Tip::heading, double{});
    visit("slots/due", colony.slots.waiting, &Slot::due, double{});
    visit("slots/node", colony.slots.waiting, &Slot::node, Node{});
    visit("slots/side", colony.slots.waiting, &Slot::side, std::int32_t{});
    visit("slots/heading", colony.slots.waiting, &Slot::heading, double{});
}

template <class AnyColony, class Visit>
void for_each_number(AnyColony& colony, Visit visit) {
    visit("slots/clock", colony.slots.clock);
    visit("totals/extension", colony.totals.extension);
    visit("totals/hydranths", colony.totals.hydranths);
    visit("totals/fusions", colony.totals.fusions);
    visit("totals/dead_tips", colony.totals.dead_tips);
}

Block all_on_the_root(std::int64_t count, const Communicator& ranks) {
    return {count, 1, {0, ranks.is_root() ? count : 0}, {0, 1}};
}

template <class Number>
std::vector<Number> read_on_root(StateReader& state, const std::string& name,
                                 const Communicator& ranks) {
    const Block block = all_on_the_root(state.row_count(name), ranks);
    std::vector<Number> numbers(block.rows.size());
    state.read(name, std::span(numbers), block);
    return numbers;
}

}  // namespace

Snapshot picture_of(const Colony& colony, const Communicator& ranks) {
    const Network& network = colony.network;
    std::vector<std::int32_t> tips(network.node_count());
    for (const Tip& tip : colony.all_tips()) {
        ++tips[tip.node];
    }
    return {MeshPiece{.total_points = ranks.sum(network.node_count()),
                      .total_cells = ranks.sum(network.edge_count()),
                      .points_per_cell = 2,
                      .owned_points = network.node_count(),
                      .point_ids = Array::own(ids_in({0, network.node_count()})),
                      .points = Array::own(coordinates_in(network)),
                      .cell_ids = Array::own(ids_in({0, network.edge_count()})),
                      .cells = Array::own(ends_in(network))},
            {{"zooid", Array::own(column<std::uint8_t>(colony.marks, &Marks::zooid))},
             {"born", Array::own(column<std::int32_t>(colony.marks, &Marks::born))},
             {"red_point", Array::own(column<std::uint8_t>(colony.marks, &Marks::is_red_point))},
             {"tips", Array::own(std::move(tips))}}};
}

void save_colony(const Colony& colony, StateWriter& state, const Communicator& ranks) {
    const auto write = [&](const char* name, const Array& numbers) {
        state.write(name, numbers,
                    all_on_the_root(ranks.sum(static_cast<std::int64_t>(numbers.size())), ranks));
    };
    write("nodes/coordinates", Array::own(coordinates_in(colony.network)));
    write("edges/ends", Array::own(ends_in(colony.network)));
    const std::vector<Tip> tips = colony.all_tips();
    for_each_list(colony, tips,
                  [&](const char* name, const auto& records, auto member, auto stored) {
                      write(name, Array::own(column<decltype(stored)>(records, member)));
                  });
    for_each_number(colony, [&](const char* name, auto number) {
        ranks.broadcast(number);
        state.write_value(name, number);
    });
}

Colony load_colony(StateReader& state, const Communicator& ranks) {
    Colony colony;
    const auto coordinates = read_on_root<double>(state, "nodes/coordinates", ranks);
    for (std::size_t first = 0; first < coordinates.size(); first += 3) {
        colony.network.add_node({coordinates[first], coordinates[first + 1], 0});
    }
    const auto ends = read_on_root<Node>(state, "edges/ends", ranks);
    for (std::size_t first = 0; first < ends.size(); first += 2) {
        colony.network.link(ends[first], ends[first + 1]);
    }
    for_each_list(
        colony, colony.tips, [&](const char* name, auto& records, auto member, auto stored) {
            const auto numbers = read_on_root<decltype(stored)>(state, name, ranks);
            records.resize(numbers.size());
            for (std::size_t index = 0; index < numbers.size(); ++index) {
                auto& value = records[index].*member;
                value = static_cast<std::remove_reference_t<decltype(value)>>(numbers[index]);
            }
        });
    for_each_number(colony, [&]<class Number>(const char* name, Number& number) {
        number = state.read_value<Number>(name);
    });
    return colony;
}

}  // namespace morphogen::hydroid_network
