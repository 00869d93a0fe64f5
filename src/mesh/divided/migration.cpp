#include "mesh/divided/migration.hpp"

#include <unordered_map>

#include "core/messages/deliver.hpp"
#include "mesh/sides.hpp"

namespace morphogen {
namespace {

struct TravellingCell {
    std::int64_t id = 0;
    std::array<std::int64_t, 3> corners{};
};

/// A node travels as a list of numbers: its id, its owner and its point, and then its row.
constexpr std::size_t node_heading = 5;

std::vector<double> pack_nodes(const DividedSurface& surface, std::span<const int> cells) {
    std::vector<int> nodes;
    for (const int cell : cells) {
        std::ranges::copy(surface.cell(cell), std::back_inserter(nodes));
    }
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    std::vector<double> packed;
    packed.reserve(nodes.size() * (node_heading + surface.held.width));
    for (const int node : nodes) {
        const auto [x, y, z] = surface.held.shape.points[node];
        packed.insert(packed.end(), {static_cast<double>(surface.node_ids[node]),
                                     static_cast<double>(surface.owners[node]), x, y, z});
        std::ranges::copy(surface.held.row(node), std::back_inserter(packed));
    }
    return packed;
}

/// Appends the nodes that are new here. Returns the place of each node that came, by its id.
std::unordered_map<std::int64_t, int> unpack_nodes(std::span<const double> packed,
                                                   DividedSurface& surface) {
    const std::size_t known = surface.node_ids.size();
    const std::size_t length = node_heading + surface.held.width;
    std::unordered_map<std::int64_t, int> places;
    for (; !packed.empty(); packed = packed.subspan(length)) {
        const auto id = static_cast<std::int64_t>(packed[0]);
        int& place =
            places.try_emplace(id, place_among(std::span(surface.node_ids).first(known), id))
                .first->second;
        if (place == absent) {
            place = surface.node_count();
            surface.node_ids.push_back(id);
            surface.owners.push_back(static_cast<int>(packed[1]));
            surface.held.shape.points.push_back({packed[2], packed[3], packed[4]});
            surface.held.values.insert(surface.held.values.end(), packed.begin() + node_heading,
                                       packed.begin() + length);
        }
    }
    return places;
}

/// The places that `is_kept`, in the order of their ids. Most are in that order already.
template <class IsKept>
std::vector<int> kept_in_order(const std::vector<std::int64_t>& ids, const IsKept& is_kept) {
    std::vector<int> kept;
    kept.reserve(ids.size());
    for (int place = 0; place < std::ssize(ids); ++place) {
        if (is_kept(place)) {
            kept.push_back(place);
        }
    }
    const auto by_id = [&](int first, int second) { return ids[first] < ids[second]; };
    const auto newcomers = std::is_sorted_until(kept.begin(), kept.end(), by_id);
    std::sort(newcomers, kept.end(), by_id);
    std::inplace_merge(kept.begin(), newcomers, kept.end(), by_id);
    return kept;
}

template <class T>
void keep_rows(std::span<const int> kept, std::size_t width, std::vector<T>& table) {
    std::vector<T> rows(kept.size() * width);
    for (std::size_t row = 0; row < kept.size(); ++row) {
        std::copy_n(table.data() + kept[row] * width, width, rows.data() + row * width);
    }
    table = std::move(rows);
}

}  // namespace

void keep_own_part(DividedSurface& surface) {
    if (surface.ranks.size() == 1) {
        return;
    }
    std::vector<int>& corners = surface.held.shape.corners;
    const std::vector<int> cells = kept_in_order(surface.cell_ids, [&](int cell) {
        return std::ranges::count(surface.holders_of(cell), surface.ranks.rank()) > 0;
    });
    keep_rows(cells, 1, surface.cell_ids);
    keep_rows(cells, 3, corners);

    std::vector<int> places(surface.node_count(), absent);
    for (const int node : corners) {
        places[node] = node;
    }
    const std::vector<int> nodes = kept_in_order(surface.node_ids, [&](int node) {
        return places[node] != absent || surface.owns_node(node);
    });
    keep_rows(nodes, 1, surface.node_ids);
    keep_rows(nodes, 1, surface.owners);
    keep_rows(nodes, 1, surface.held.shape.points);
    keep_rows(nodes, surface.held.width, surface.held.values);
    for (int place = 0; place < std::ssize(nodes); ++place) {
        places[nodes[place]] = place;
    }
    for (int& node : corners) {
        node = places[node];
    }
}

void send_cells(DividedSurface& surface, std::vector<std::vector<int>> cells) {
    const Communicator& ranks = surface.ranks;
    cells[ranks.rank()].clear();
    std::vector<std::vector<double>> nodes(ranks.size());
    std::vector<std::vector<TravellingCell>> leaving(ranks.size());
    for (int rank = 0; rank < ranks.size(); ++rank) {
        nodes[rank] = pack_nodes(surface, cells[rank]);
        for (const int cell : cells[rank]) {
            TravellingCell& packed = leaving[rank].emplace_back();
            packed.id = surface.cell_ids[cell];
            std::ranges::transform(surface.cell(cell), packed.corners.begin(),
                                   [&](int node) { return surface.node_ids[node]; });
        }
    }
    const auto place_of_node = unpack_nodes(deliver(std::move(nodes), ranks), surface);
    const std::size_t known = surface.cell_ids.size();
    std::vector<int>& corners = surface.held.shape.corners;
    for (const TravellingCell& cell : deliver(std::move(leaving), ranks)) {
        int place = place_among(std::span(surface.cell_ids).first(known), cell.id);
        if (place == absent) {
            place = surface.cell_count();
            surface.cell_ids.push_back(cell.id);
            corners.resize(corners.size() + 3);
        }
        std::ranges::transform(cell.corners, corners.begin() + 3 * place,
                               [&](std::int64_t id) { return place_of_node.at(id); });
    }
    keep_own_part(surface);
}

void change_owners(DividedSurface& surface, std::vector<int> new_owners) {
    Border(surface).update_ghosts(new_owners);
    std::vector<std::vector<int>> cells(surface.ranks.size());
    for (int cell = 0; cell < surface.cell_count(); ++cell) {
        if (!surface.owns_cell(cell)) {
            continue;
        }
        const std::array<int, 3> holders = surface.holders_of(cell);
        for (const int node : surface.cell(cell)) {
            std::vector<int>& list = cells[new_owners[node]];
            if (std::ranges::count(holders, new_owners[node]) == 0 &&
                (list.empty() || list.back() != cell)) {
                list.push_back(cell);
            }
        }
    }
    surface.owners = std::move(new_owners);
    send_cells(surface, std::move(cells));
}

}  // namespace morphogen
