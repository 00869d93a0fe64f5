#include "mesh/divided/migration.hpp"

#include <unordered_map>
#include <unordered_set>

#include "mesh/divided/counting.hpp"
#include "mesh/sides.hpp"

namespace morphogen {
namespace {

struct TravellingCell {
    std::int64_t id = 0;
    std::array<std::int64_t, 3> corners{};  ///< a segment leaves the last unused
};

/// A node travels as a list of numbers: its id, its owner and its point, and then its row.
constexpr std::size_t node_heading = 5;

std::vector<double> pack_nodes(const DividedForm& form, std::span<const int> cells) {
    std::vector<int> nodes;
    for (const int cell : cells) {
        std::ranges::copy(form.cell(cell), std::back_inserter(nodes));
    }
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    std::vector<double> packed;
    packed.reserve(nodes.size() * (node_heading + form.held.width));
    for (const int node : nodes) {
        const auto [x, y, z] = form.held.shape.points[node];
        packed.insert(packed.end(), {static_cast<double>(form.node_ids[node]),
                                     static_cast<double>(form.owners[node]), x, y, z});
        std::ranges::copy(form.held.row(node), std::back_inserter(packed));
    }
    return packed;
}

/// Appends the nodes that are new here. Returns the place of each node that came, by its id.
std::unordered_map<std::int64_t, int> unpack_nodes(std::span<const double> packed,
                                                   DividedForm& form) {
    const std::size_t known = form.node_ids.size();
    const std::size_t length = node_heading + form.held.width;
    std::unordered_map<std::int64_t, int> places;
    for (; !packed.empty(); packed = packed.subspan(length)) {
        const auto id = static_cast<std::int64_t>(packed[0]);
        int& place = places.try_emplace(id, place_among(std::span(form.node_ids).first(known), id))
                         .first->second;
        if (place == absent) {
            place = form.node_count();
            form.node_ids.push_back(id);
            form.owners.push_back(static_cast<int>(packed[1]));
            form.held.shape.points.push_back({packed[2], packed[3], packed[4]});
            form.held.values.insert(form.held.values.end(), packed.begin() + node_heading,
                                    packed.begin() + length);
        }
    }
    return places;
}

/// The places that `is_kept`, one for each id and in their order. Most are in that order already.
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
    const auto is_repeat = [&](int first, int second) { return ids[first] == ids[second]; };
    kept.erase(std::unique(kept.begin(), kept.end(), is_repeat), kept.end());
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

/// Keeps some cells with their nodes, and also the nodes that `stays` names.
template <class IsKept, class Stays>
void keep_cells(DividedForm& form, const IsKept& is_kept, const Stays& stays) {
    std::vector<int>& corners = form.held.shape.corners;
    const std::vector<int> cells = kept_in_order(form.cell_ids, is_kept);
    keep_rows(cells, 1, form.cell_ids);
    keep_rows(cells, form.corners_per_cell(), corners);

    std::vector<int> places(form.node_count(), absent);
    for (const int node : corners) {
        places[node] = node;
    }
    const std::vector<int> nodes = kept_in_order(
        form.node_ids, [&](int node) { return places[node] != absent || stays(node); });
    keep_rows(nodes, 1, form.node_ids);
    keep_rows(nodes, 1, form.owners);
    keep_rows(nodes, 1, form.held.shape.points);
    keep_rows(nodes, form.held.width, form.held.values);
    for (int place = 0; place < std::ssize(nodes); ++place) {
        places[nodes[place]] = place;
    }
    for (int& node : corners) {
        node = places[node];
    }
}

/// Appends what arrives.
void trade_cells(DividedForm& form, std::vector<std::vector<int>> cells) {
    const Communicator& ranks = form.ranks;
    cells[ranks.rank()].clear();
    std::vector<std::vector<double>> nodes(ranks.size());
    std::vector<std::vector<TravellingCell>> leaving(ranks.size());
    for (int rank = 0; rank < ranks.size(); ++rank) {
        nodes[rank] = pack_nodes(form, cells[rank]);
        for (const int cell : cells[rank]) {
            TravellingCell& packed = leaving[rank].emplace_back();
            packed.id = form.cell_ids[cell];
            std::ranges::transform(form.cell(cell), packed.corners.begin(),
                                   [&](int node) { return form.node_ids[node]; });
        }
    }
    const auto place_of_node = unpack_nodes(deliver(std::move(nodes), ranks), form);
    const std::size_t known = form.cell_ids.size();
    std::vector<int>& corners = form.held.shape.corners;
    for (const TravellingCell& cell : deliver(std::move(leaving), ranks)) {
        int place = place_among(std::span(form.cell_ids).first(known), cell.id);
        if (place == absent) {
            place = form.cell_count();
            form.cell_ids.push_back(cell.id);
            corners.resize(corners.size() + form.corners_per_cell());
        }
        std::ranges::transform(std::span(cell.corners).first(form.corners_per_cell()),
                               &corners[form.corners_per_cell() * place],
                               [&](std::int64_t id) { return place_of_node.at(id); });
    }
}

/// `ids` are what this rank has left of the ids `before`.
void close_gaps(std::vector<std::int64_t>& ids, const std::vector<std::int64_t>& before,
                std::int64_t& total, const Communicator& ranks) {
    std::vector<std::int64_t> gone;
    std::ranges::set_difference(before, ids, std::back_inserter(gone));
    const auto counter_of = [&](std::int64_t id) {
        return owner_in_even_shares(total, ranks.size(), id);
    };
    std::ranges::transform(ids, count_before(ids, gone, counter_of, ranks), ids.begin(),
                           std::minus());
    total -= ranks.sum<std::int64_t>(std::ssize(gone));
}

/// For each rank, the cells around the nodes that it has `wanted`.
std::vector<std::vector<int>> cells_around(const std::vector<std::vector<std::int64_t>>& wanted,
                                           const DividedForm& form) {
    std::vector<std::vector<int>> askers(form.node_count());
    for (int rank = 0; rank < form.ranks.size(); ++rank) {
        for (const std::int64_t id : wanted[rank]) {
            askers[place_among(form.node_ids, id)].push_back(rank);
        }
    }
    std::vector<std::vector<int>> cells(wanted.size());
    for (int cell = 0; cell < form.cell_count(); ++cell) {
        for (const int node : form.cell(cell)) {
            for (const int rank : askers[node]) {
                if (cells[rank].empty() || cells[rank].back() != cell) {
                    cells[rank].push_back(cell);
                }
            }
        }
    }
    return cells;
}

}  // namespace

void put_in_order(DividedForm& form) {
    const auto all = [](int) { return true; };
    keep_cells(form, all, all);
}

void keep_own_part(DividedForm& form) {
    const auto touches_own = [&](int cell) {
        return std::ranges::count(form.holders_of(cell), form.ranks.rank()) > 0;
    };
    if (form.ranks.size() > 1) {
        keep_cells(form, touches_own, [&](int node) { return form.owns_node(node); });
    }
}

void remove_cells(DividedForm& form, const std::vector<bool>& is_gone) {
    const std::vector<std::int64_t> node_ids = form.node_ids;
    const std::vector<std::int64_t> cell_ids = form.cell_ids;
    keep_cells(
        form, [&](int cell) { return !is_gone[cell]; }, [](int) { return false; });
    close_gaps(form.node_ids, node_ids, form.total_nodes, form.ranks);
    close_gaps(form.cell_ids, cell_ids, form.total_cells, form.ranks);
}

void send_cells(DividedForm& form, std::vector<std::vector<int>> cells) {
    trade_cells(form, std::move(cells));
    keep_own_part(form);
}

void change_owners(DividedForm& form, std::vector<int> new_owners) {
    Border(form).update_ghosts(new_owners);
    std::vector<std::vector<int>> cells(form.ranks.size());
    for (int cell = 0; cell < form.cell_count(); ++cell) {
        if (!form.owns_cell(cell)) {
            continue;
        }
        const std::array<int, 3> holders = form.holders_of(cell);
        for (const int node : form.cell(cell)) {
            std::vector<int>& list = cells[new_owners[node]];
            if (std::ranges::count(holders, new_owners[node]) == 0 &&
                (list.empty() || list.back() != cell)) {
                list.push_back(cell);
            }
        }
    }
    form.owners = std::move(new_owners);
    send_cells(form, std::move(cells));
}

WidePart wide_part_of(const DividedForm& form, int rings) {
    if (form.ranks.size() == 1) {
        return {form.held.shape, form.node_ids};
    }
    DividedForm wide{form.ranks,    form.total_nodes, form.total_cells, {form.held.shape},
                     form.node_ids, form.owners,      form.cell_ids};
    std::unordered_set<std::int64_t> asked;
    for (int ring = 0; ring < rings; ++ring) {
        std::vector<std::vector<std::int64_t>> wanted(form.ranks.size());
        for (int node = 0; node < wide.node_count(); ++node) {
            if (!wide.owns_node(node) && asked.insert(wide.node_ids[node]).second) {
                wanted[wide.owners[node]].push_back(wide.node_ids[node]);
            }
        }
        trade_cells(wide, cells_around(form.ranks.exchange(wanted), wide));
        put_in_order(wide);
    }
    return {std::move(wide.held.shape), std::move(wide.node_ids)};
}

}  // namespace morphogen
