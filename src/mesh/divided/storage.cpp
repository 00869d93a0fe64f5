#include "mesh/divided/storage.hpp"

#include "core/messages/deliver.hpp"
#include "mesh/divided/migration.hpp"

namespace morphogen {
namespace {

/// This rank's even share of a table that is stored as one long column.
Block flat_share(std::int64_t total_rows, std::int64_t width, const Communicator& ranks) {
    const IndexRange share = ranks.share_of(total_rows);
    return {total_rows * width, 1, {share.begin * width, share.end * width}, {0, 1}};
}

/// Sends the rows of a table to the ranks whose even shares they lie in, and writes them there.
class FlatWriter {
public:
    template <class IsOwn>
    FlatWriter(const std::vector<std::int64_t>& ids, const IsOwn& is_own, std::int64_t total,
               const Communicator& ranks)
        : ranks_(ranks), total_(total), places_(ranks.size()) {
        std::vector<std::vector<std::int64_t>> leaving(ranks.size());
        for (int place = 0; place < std::ssize(ids); ++place) {
            if (is_own(place)) {
                const int writer = owner_in_even_shares(total, ranks.size(), ids[place]);
                places_[writer].push_back(place);
                leaving[writer].push_back(ids[place]);
            }
        }
        arriving_ = deliver(std::move(leaving), ranks);
    }

    template <class T>
    void write(const std::string& name, const T* table, std::size_t width,
               StateWriter& state) const {
        std::vector<std::vector<T>> leaving(ranks_.size());
        for (int rank = 0; rank < ranks_.size(); ++rank) {
            leaving[rank].reserve(places_[rank].size() * width);
            for (const int place : places_[rank]) {
                std::copy_n(table + place * width, width, std::back_inserter(leaving[rank]));
            }
        }
        std::vector<T> rows = deliver(std::move(leaving), ranks_);
        if (!std::ranges::is_sorted(arriving_)) {
            const std::vector<T> unsorted = rows;
            const std::int64_t first = ranks_.share_of(total_).begin;
            for (std::size_t row = 0; row < arriving_.size(); ++row) {
                std::copy_n(unsorted.data() + row * width, width,
                            rows.data() + (arriving_[row] - first) * width);
            }
        }
        state.write(name, Array::view(rows), flat_share(total_, width, ranks_));
    }

private:
    Communicator ranks_;
    std::int64_t total_;
    std::vector<std::vector<int>> places_;  ///< for each rank, the rows that go to it
    std::vector<std::int64_t> arriving_;    ///< the ids of the rows that come here
};

}  // namespace

DividedSurface join_shares(SurfaceShare share, int width, const Communicator& ranks,
                           std::vector<double> rows) {
    const IndexRange own = ranks.share_of(share.total_nodes);
    DividedSurface surface{
        .ranks = ranks,
        .total_nodes = share.total_nodes,
        .total_cells = share.total_cells,
        .held = {{2, std::move(share.points), std::move(share.corners)}, width, std::move(rows)},
        .cell_ids = ids_in(ranks.share_of(share.total_cells))};
    // Other ranks' nodes stay blank until the triangles have reached their owners.
    Form& held = surface.held;
    std::vector<std::int64_t>& ids = surface.node_ids;
    const auto is_foreign = [&](int id) { return id < own.begin || id >= own.end; };
    std::ranges::copy_if(held.shape.corners, std::back_inserter(ids), is_foreign);
    std::ranges::sort(ids);
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    const std::size_t before = std::ranges::lower_bound(ids, own.begin) - ids.begin();
    const std::vector<std::int64_t> own_ids = ids_in(own);
    ids.insert(ids.begin() + before, own_ids.begin(), own_ids.end());
    held.shape.points.insert(held.shape.points.begin(), before, Point{});
    held.shape.points.resize(ids.size());
    held.values.insert(held.values.begin(), before * held.width, 0);
    held.values.resize(ids.size() * held.width);
    for (const std::int64_t id : ids) {
        surface.owners.push_back(owner_in_even_shares(surface.total_nodes, ranks.size(), id));
    }
    for (int& corner : held.shape.corners) {
        corner = is_foreign(corner) ? place_among(ids, corner)
                                    : static_cast<int>(before + corner - own.begin);
    }

    std::vector<std::vector<int>> cells(ranks.size());
    for (int cell = 0; cell < surface.cell_count(); ++cell) {
        address_to(surface.holders_of(cell), cell, cells);
    }
    send_cells(surface, std::move(cells));
    update_ghost_nodes(surface);
    return surface;
}

void save_surface(const DividedSurface& surface, StateWriter& state) {
    const Form& held = surface.held;
    const auto owns_node = [&](int node) { return surface.owns_node(node); };
    const FlatWriter nodes(surface.node_ids, owns_node, surface.total_nodes, surface.ranks);
    nodes.write("points", reinterpret_cast<const double*>(held.shape.points.data()), 3, state);
    nodes.write("nodes", held.values.data(), held.width, state);

    std::vector<std::int32_t> corners(held.shape.corners.size());
    std::ranges::transform(held.shape.corners, corners.begin(), [&](int node) {
        return static_cast<std::int32_t>(surface.node_ids[node]);
    });
    const auto owns_cell = [&](int cell) { return surface.owns_cell(cell); };
    FlatWriter(surface.cell_ids, owns_cell, surface.total_cells, surface.ranks)
        .write("corners", corners.data(), 3, state);
}

DividedSurface load_surface(StateReader& state, int width, const Communicator& ranks) {
    const std::int64_t nodes = state.row_count("points") / 3;
    const std::int64_t cells = state.row_count("corners") / 3;
    const std::size_t own_nodes = ranks.share_of(nodes).size();
    SurfaceShare share{nodes, cells, std::vector<Point>(own_nodes),
                       std::vector<int>(3 * ranks.share_of(cells).size())};
    std::vector<double> rows(own_nodes * width);
    state.read("points", std::span(reinterpret_cast<double*>(share.points.data()), 3 * own_nodes),
               flat_share(nodes, 3, ranks));
    state.read("corners", std::span(share.corners), flat_share(cells, 3, ranks));
    state.read("nodes", std::span(rows), flat_share(nodes, width, ranks));
    return join_shares(std::move(share), width, ranks, std::move(rows));
}

}  // namespace morphogen
