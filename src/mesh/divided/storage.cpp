#include "mesh/divided/storage.hpp"

#include <numeric>

#include "core/messages/deliver.hpp"
#include "mesh/divided/migration.hpp"

namespace morphogen {
namespace {

/// This rank's even share of a table that is stored as one long column.
Block flat_share(std::int64_t total_rows, std::int64_t width, const Communicator& ranks) {
    const IndexRange share = ranks.share_of(total_rows);
    return {total_rows * width, 1, {share.begin * width, share.end * width}, {0, 1}};
}

/// Sends the rows of a table to the ranks whose even shares they lie in.
class EvenShares {
public:
    template <class IsOwn>
    EvenShares(const std::vector<std::int64_t>& ids, const IsOwn& is_own, std::int64_t total,
               const Communicator& ranks)
        : ranks_(ranks), total_(total), places_(ranks.size()) {
        std::vector<std::vector<std::int64_t>> leaving(ranks.size());
        for (int place = 0; place < std::ssize(ids); ++place) {
            if (is_own(place)) {
                const int taker = owner_in_even_shares(total, ranks.size(), ids[place]);
                places_[taker].push_back(place);
                leaving[taker].push_back(ids[place]);
            }
        }
        arriving_ = deliver(std::move(leaving), ranks);
    }

    template <class T>
    void write(const std::string& name, const T* table, std::size_t width,
               StateWriter& state) const {
        const std::vector<T> rows = own_share_of(table, width);
        state.write(name, Array::view(rows), flat_share(total_, width, ranks_));
    }

    template <class T>
    std::vector<T> whole_of(const T* table, std::size_t width) const {
        return ranks_.gather_to_all(own_share_of(table, width));
    }

private:
    template <class T>
    std::vector<T> own_share_of(const T* table, std::size_t width) const {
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
        return rows;
    }

    Communicator ranks_;
    std::int64_t total_;
    std::vector<std::vector<int>> places_;  ///< for each rank, the rows that go to it
    std::vector<std::int64_t> arriving_;    ///< the ids of the rows that come here
};

std::vector<std::int32_t> corner_ids(const DividedForm& form) {
    std::vector<std::int32_t> ids(form.held.shape.corners.size());
    std::ranges::transform(form.held.shape.corners, ids.begin(), [&](int node) {
        return static_cast<std::int32_t>(form.node_ids[node]);
    });
    return ids;
}

}  // namespace

DividedForm join_shares(FormShare share, int width, const Communicator& ranks,
                        std::vector<double> rows) {
    const IndexRange own = ranks.share_of(share.total_nodes);
    DividedForm form{.ranks = ranks,
                     .total_nodes = share.total_nodes,
                     .total_cells = share.total_cells,
                     .held = {{share.dimension, std::move(share.points), std::move(share.corners)},
                              width,
                              std::move(rows)},
                     .cell_ids = ids_in(ranks.share_of(share.total_cells))};
    // Other ranks' nodes stay blank until the cells have reached their owners.
    Form& held = form.held;
    std::vector<std::int64_t>& ids = form.node_ids;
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
        form.owners.push_back(owner_in_even_shares(form.total_nodes, ranks.size(), id));
    }
    for (int& corner : held.shape.corners) {
        corner = is_foreign(corner) ? place_among(ids, corner)
                                    : static_cast<int>(before + corner - own.begin);
    }

    std::vector<std::vector<int>> cells(ranks.size());
    for (int cell = 0; cell < form.cell_count(); ++cell) {
        address_to(form.holders_of(cell), cell, cells);
    }
    send_cells(form, std::move(cells));
    update_ghost_nodes(form);
    return form;
}

DividedForm form_of(const Mesh& mesh, const OwnNodes& own, int width) {
    DividedForm form{.ranks = mesh.ranks,
                     .total_nodes = mesh.total_nodes,
                     .total_cells = mesh.total_cells,
                     .held = {{mesh.dimension, own.points, mesh.corners}, width, own.values},
                     .node_ids = mesh.node_ids,
                     .cell_ids = mesh.cell_ids};
    form.held.shape.points.resize(mesh.node_count());
    form.held.values.resize(form.node_ids.size() * width);
    std::vector<std::int64_t> row_ends = mesh.ranks.gather_to_all<std::int64_t>({mesh.owned_nodes});
    std::partial_sum(row_ends.begin(), row_ends.end(), row_ends.begin());
    for (const std::int64_t row : mesh.rows) {
        form.owners.push_back(
            static_cast<int>(std::ranges::upper_bound(row_ends, row) - row_ends.begin()));
    }
    put_in_order(form);
    update_ghost_nodes(form);
    return form;
}

DividedForm divide(const Form& whole, const Communicator& ranks) {
    const IndexRange nodes = ranks.share_of(whole.node_count());
    const auto rows = whole.values.begin();
    return join_shares(share_of(whole.shape, ranks), whole.width, ranks,
                       {rows + nodes.begin * whole.width, rows + nodes.end * whole.width});
}

Form gather_whole(const DividedForm& form) {
    if (form.ranks.size() == 1) {
        return form.held;
    }
    const auto owns_node = [&](int node) { return form.owns_node(node); };
    const auto owns_cell = [&](int cell) { return form.owns_cell(cell); };
    const EvenShares nodes(form.node_ids, owns_node, form.total_nodes, form.ranks);
    const EvenShares cells(form.cell_ids, owns_cell, form.total_cells, form.ranks);
    const Form& held = form.held;
    return {{form.dimension(), nodes.whole_of(held.shape.points.data(), 1),
             cells.whole_of(corner_ids(form).data(), form.corners_per_cell())},
            held.width,
            nodes.whole_of(held.values.data(), held.width)};
}

void save_form(const DividedForm& form, StateWriter& state) {
    const Form& held = form.held;
    const auto owns_node = [&](int node) { return form.owns_node(node); };
    const EvenShares nodes(form.node_ids, owns_node, form.total_nodes, form.ranks);
    nodes.write("points", reinterpret_cast<const double*>(held.shape.points.data()), 3, state);
    nodes.write("nodes", held.values.data(), held.width, state);

    const auto owns_cell = [&](int cell) { return form.owns_cell(cell); };
    EvenShares(form.cell_ids, owns_cell, form.total_cells, form.ranks)
        .write("corners", corner_ids(form).data(), form.corners_per_cell(), state);
}

DividedForm load_form(StateReader& state, int dimension, int width, const Communicator& ranks) {
    const int per_cell = dimension + 1;
    const std::int64_t nodes = state.row_count("points") / 3;
    const std::int64_t cells = state.row_count("corners") / per_cell;
    const std::size_t own_nodes = ranks.share_of(nodes).size();
    FormShare share{nodes, cells, std::vector<Point>(own_nodes),
                    std::vector<int>(per_cell * ranks.share_of(cells).size()), dimension};
    std::vector<double> rows(own_nodes * width);
    state.read("points", std::span(reinterpret_cast<double*>(share.points.data()), 3 * own_nodes),
               flat_share(nodes, 3, ranks));
    state.read("corners", std::span(share.corners), flat_share(cells, per_cell, ranks));
    state.read("nodes", std::span(rows), flat_share(nodes, width, ranks));
    return join_shares(std::move(share), width, ranks, std::move(rows));
}

}  // namespace morphogen
