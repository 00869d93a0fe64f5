#include "mesh/patch.hpp"

#include <numeric>
#include <tuple>

#include "core/error.hpp"
#include "core/memory.hpp"

namespace morphogen {
namespace {

constexpr std::int32_t left_out = -1;

struct Node {
    Point point;
    std::int64_t id = 0;
};

/// The order of a rank's own nodes: a sweep along one axis.
struct Sweep {
    int axis = 0;

    bool operator()(const Node& first, const Node& second) const {
        return std::tie(first.point[axis], first.point, first.id) <
               std::tie(second.point[axis], second.point, second.id);
    }
};

class PieceMaker {
public:
    PieceMaker(Patch& patch, const Regions& regions)
        : patch_(patch),
          regions_(regions),
          mesh_{regions.ranks(), patch.dimension, patch.total_nodes, patch.total_cells} {}

    Mesh make(RowLength row_length) && {
        choose_own_nodes(row_length);
        sort_own_nodes();
        number_rows();
        const std::vector<std::int32_t> cells = cells_touching_own_nodes();
        add_ghosts(cells);
        copy_nodes();
        copy_cells(cells);
        require_complete();
        return std::move(mesh_);
    }

private:
    Node node(int index) const { return {patch_.points[index], patch_.node_ids[index]}; }
    bool is_own(int index) const {
        return places_[index] != left_out && places_[index] < mesh_.owned_nodes;
    }

    void choose_own_nodes(RowLength row_length) {
        reserve_in_huge_pages(nodes_, patch_.node_count());
        for (int index = 0; index < patch_.node_count(); ++index) {
            if (regions_.owns(patch_.points[index])) {
                nodes_.push_back(index);
            }
        }
        mesh_.owned_nodes = static_cast<int>(nodes_.size());
        if (!nodes_.empty()) {
            const auto [low, high] = box_around(patch_.points, nodes_);
            const int shorter_side = high.y - low.y < high.x - low.x ? 1 : 0;
            sweep_.axis =
                row_length == RowLength::longest ? shorter_side : largest_axis(high - low);
        }
    }

    void sort_own_nodes() {
        // Two coordinates nearly always decide, and having them at hand saves cache misses.
        struct Key {
            double along;
            double across;
            std::int32_t index;
        };
        std::vector<Key> keys;
        reserve_in_huge_pages(keys, nodes_.size());
        for (const int index : nodes_) {
            const Point& point = patch_.points[index];
            keys.push_back({point[sweep_.axis], sweep_.axis == 0 ? point.y : point.x, index});
        }
        const auto comes_first = [&](const Key& first, const Key& second) {
            if (first.along != second.along) {
                return first.along < second.along;
            }
            return first.across != second.across ? first.across < second.across
                                                 : sweep_(node(first.index), node(second.index));
        };
        std::stable_sort(keys.begin(), keys.end(), comes_first);
        std::ranges::transform(keys, nodes_.begin(), &Key::index);
    }

    void number_rows() {
        const std::int64_t first_row = mesh_.ranks.sum_before(mesh_.owned_nodes);
        reserve_in_huge_pages(places_, patch_.node_count());
        places_.assign(patch_.node_count(), left_out);
        patch_.rows = zeros_in_huge_pages<std::int64_t>(patch_.node_count());
        for (int place = 0; place < mesh_.owned_nodes; ++place) {
            places_[nodes_[place]] = place;
            patch_.rows[nodes_[place]] = first_row + place;
        }
        ask_owners_for_rows();
    }

    void ask_owners_for_rows() {
        const int ranks = mesh_.ranks.size();
        std::vector<std::vector<Node>> questions(ranks);
        std::vector<std::vector<std::int32_t>> asked_about(ranks);
        for (int index = 0; index < patch_.node_count(); ++index) {
            if (!is_own(index)) {
                const int owner = regions_.owner_of(patch_.points[index]);
                questions[owner].push_back(node(index));
                asked_about[owner].push_back(index);
            }
        }
        questions = mesh_.ranks.exchange(questions);
        std::vector<std::vector<std::int64_t>> answers(ranks);
        mesh_.ranks.together([&] {
            for (int rank = 0; rank < ranks; ++rank) {
                for (const Node& wanted : questions[rank]) {
                    answers[rank].push_back(row_of(wanted));
                }
            }
        });
        answers = mesh_.ranks.exchange(answers);
        for (int rank = 0; rank < ranks; ++rank) {
            for (std::size_t at = 0; at < answers[rank].size(); ++at) {
                patch_.rows[asked_about[rank][at]] = answers[rank][at];
            }
        }
    }

    std::int64_t row_of(const Node& wanted) const {
        const auto found = std::ranges::partition_point(
            nodes_, [&](int own) { return sweep_(node(own), wanted); });
        if (found == nodes_.end() || patch_.node_ids[*found] != wanted.id) {
            throw RunError("the mesh could not be divided among the ranks: a node has no owner");
        }
        return patch_.rows[*found];
    }

    /// A cell belongs to the owner of its first corner. Own cells come first, and each group is in
    /// the order of the rows of its first corners.
    std::vector<std::int32_t> cells_touching_own_nodes() {
        auto starts = zeros_in_huge_pages<std::int32_t>(mesh_.owned_nodes + 1);
        std::vector<std::int32_t> others;
        for (int cell = 0; cell < patch_.cell_count(); ++cell) {
            const auto corners = patch_.cell(cell);
            if (is_own(corners[0])) {
                ++starts[places_[corners[0]] + 1];
            } else if (std::ranges::any_of(corners, [&](int corner) { return is_own(corner); })) {
                others.push_back(cell);
            }
        }
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        mesh_.owned_cells = starts.back();

        auto cells = zeros_in_huge_pages<std::int32_t>(mesh_.owned_cells + others.size());
        for (int cell = 0; cell < patch_.cell_count(); ++cell) {
            if (const int first = patch_.cell(cell)[0]; is_own(first)) {
                cells[starts[places_[first]]++] = cell;
            }
        }
        std::ranges::stable_sort(others, {},
                                 [&](int cell) { return patch_.rows[patch_.cell(cell)[0]]; });
        std::ranges::copy(others, cells.begin() + mesh_.owned_cells);
        return cells;
    }

    void add_ghosts(const std::vector<std::int32_t>& cells) {
        std::vector<std::int32_t> ghosts;
        for (const int cell : cells) {
            std::ranges::copy_if(patch_.cell(cell), std::back_inserter(ghosts),
                                 [&](int corner) { return !is_own(corner); });
        }
        std::ranges::sort(ghosts, {}, [&](int ghost) { return patch_.rows[ghost]; });
        for (const int ghost : ghosts) {
            if (places_[ghost] == left_out) {
                places_[ghost] = static_cast<int>(nodes_.size());
                nodes_.push_back(ghost);
            }
        }
    }

    template <class T>
    static std::vector<T> picked(const std::vector<T>& all, std::span<const std::int32_t> chosen) {
        std::vector<T> some = zeros_in_huge_pages<T>(chosen.size());
        std::ranges::transform(chosen, some.begin(), [&](int index) { return all[index]; });
        return some;
    }

    void copy_nodes() {
        mesh_.points = picked(patch_.points, nodes_);
        mesh_.node_ids = picked(patch_.node_ids, nodes_);
        mesh_.rows = picked(patch_.rows, nodes_);
        if (!patch_.parents.empty()) {
            mesh_.parents = picked(patch_.parents, std::span(nodes_).first(mesh_.owned_nodes));
        }
    }

    void copy_cells(const std::vector<std::int32_t>& cells) {
        mesh_.cell_ids = picked(patch_.cell_ids, cells);
        reserve_in_huge_pages(mesh_.corners, cells.size() * mesh_.corners_per_cell());
        for (const int cell : cells) {
            for (const int corner : patch_.cell(cell)) {
                mesh_.corners.push_back(places_[corner]);
            }
        }
    }

    /// A cell missing beside an own node would silently act as a wall.
    void require_complete() const {
        const std::int64_t own_corners =
            std::ranges::count_if(mesh_.corners, [&](int at) { return at < mesh_.owned_nodes; });
        if (mesh_.ranks.sum(own_corners) != mesh_.total_cells * mesh_.corners_per_cell()) {
            throw RunError("the mesh could not be divided among the ranks: a cell is missing");
        }
    }

    Patch& patch_;
    const Regions& regions_;
    Mesh mesh_;
    Sweep sweep_;
    std::vector<std::int32_t> nodes_;   ///< for each node of the mesh, its index in the patch
    std::vector<std::int32_t> places_;  ///< and the other way round
};

}  // namespace

Mesh piece_of(Patch& patch, const Regions& regions, RowLength row_length) {
    return PieceMaker(patch, regions).make(row_length);
}

}  // namespace morphogen
