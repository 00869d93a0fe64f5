// Halving an edge forces the halving of the longest edge of both its triangles, and so on along two
// chains, which may run on into other ranks. On a whole surface, new nodes are numbered as the
// chains reach them. Here each edge learns the earliest turn at which any chain reaches it, and the
// turns are then counted off.

#include <numeric>

#include "mesh/divided/counting.hpp"
#include "mesh/divided/divided_remeshing.hpp"
#include "mesh/divided/migration.hpp"
#include "mesh/sides.hpp"

namespace morphogen {
namespace {

struct Turn {
    std::int64_t start = 0;  ///< the id of the side that was too long
    std::int64_t step = 0;   ///< along the chains from there

    auto operator<=>(const Turn&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm

    /// Of the edge that this one forces in the triangle of `side_id`.
    Turn next_through(std::int64_t side_id) const {
        constexpr std::int64_t second_chain = std::int64_t{1} << 32;
        return {start, step == 0 && side_id == start ? second_chain : step + 1};
    }
};

/// Each rank counts the turns that start in its even share of the sides.
std::vector<std::int64_t> count_turns_before(const std::vector<Turn>& questions,
                                             std::vector<Turn> turns, const DividedForm& surface) {
    const auto counter_of = [&](const Turn& turn) {
        return owner_in_even_shares(3 * surface.total_cells, surface.ranks.size(), turn.start);
    };
    return count_before(questions, std::move(turns), counter_of, surface.ranks);
}

class DividedSplitter {
public:
    DividedSplitter(DividedForm& surface, double tie_margin)
        : surface_(surface),
          tie_margin_(tie_margin),
          shape_(surface.held.shape),
          sides_(shape_),
          halving_of_(shape_.corners.size(), absent),
          news_(surface.ranks.size()) {}

    /// Returns whether any rank has an edge to halve.
    bool choose_edges(const EdgeTest& too_long) {
        for (int side = 0; side < std::ssize(shape_.corners); ++side) {
            if (too_long(shape_.corners[side], shape_.corners[next_side(side)])) {
                halve(side, {surface_.side_id(side), 0});
            }
        }
        const Communicator& ranks = surface_.ranks;
        const auto is_empty = [](const std::vector<News>& list) { return list.empty(); };
        while (!ranks.all(std::ranges::all_of(news_, is_empty))) {
            auto leaving = std::exchange(news_, std::vector<std::vector<News>>(ranks.size()));
            for (const News& news : deliver(std::move(leaving), ranks)) {
                halve(surface_.side_with(news.side_id), news.turn);
            }
        }
        return ranks.any(!halvings_.empty());
    }

    void split(const FinishNode& finish) {
        const std::vector<int> midpoints = add_nodes(finish);
        surface_.cell_ids = ids_of_cut_cells();
        cut_triangles(shape_, midpoints, tie_margin_);
        const auto after_last = [&](const std::vector<std::int64_t>& ids) {
            return surface_.ranks.max(ids.empty() ? 0 : ids.back() + 1);
        };
        surface_.total_nodes = after_last(surface_.node_ids);
        surface_.total_cells = after_last(surface_.cell_ids);
        keep_own_part(surface_);
    }

private:
    struct Halving {
        Turn turn;
        std::pair<int, int> ends;  ///< the one with the lower id first
    };
    struct News {
        std::int64_t side_id = 0;
        Turn turn;
    };

    void halve(int first_side, Turn first_turn) {
        for (std::vector waiting{std::pair(first_side, first_turn)}; !waiting.empty();) {
            const auto [side, turn] = waiting.back();
            waiting.pop_back();
            const int from = shape_.corners[side];
            const int to = shape_.corners[next_side(side)];
            int halving = halving_of_[side];
            if (halving == absent) {
                halving = static_cast<int>(halvings_.size());
                halvings_.push_back({turn, std::minmax(from, to)});
            } else if (turn < halvings_[halving].turn) {
                halvings_[halving].turn = turn;
            } else {
                continue;
            }
            for (const int sharing : {side, sides_.between(to, from)}) {
                if (sharing != absent) {
                    const std::int64_t id = surface_.side_id(sharing);
                    halving_of_[sharing] = halving;
                    address_to(surface_.holders_of(sharing / 3), News{id, turn}, news_);
                    waiting.emplace_back(longest_side(shape_, sharing, tie_margin_),
                                         turn.next_through(id));
                }
            }
        }
        news_[surface_.ranks.rank()].clear();
    }

    /// Returns the new node on each side.
    std::vector<int> add_nodes(const FinishNode& finish) {
        std::vector<int> order(halvings_.size());
        std::iota(order.begin(), order.end(), 0);
        std::sort(order.begin(), order.end(),
                  [&](int one, int other) { return halvings_[one].turn < halvings_[other].turn; });
        std::vector<Turn> turns(order.size());
        std::ranges::transform(order, turns.begin(), [&](int one) { return halvings_[one].turn; });
        const std::vector<std::int64_t> earlier = count_turns_before(turns, turns, surface_);

        Form& held = surface_.held;
        held.values.resize(held.values.size() + order.size() * held.width);
        std::vector<int> nodes(order.size());
        for (std::size_t place = 0; place < order.size(); ++place) {
            const auto [from, to] = halvings_[order[place]].ends;
            const int node = nodes[order[place]] = surface_.node_count();
            surface_.node_ids.push_back(surface_.total_nodes + earlier[place]);
            // The owner of either end holds all the triangles around the new node.
            surface_.owners.push_back(surface_.owners[from]);
            shape_.points.push_back(halfway(shape_.points[from], shape_.points[to]));
            finish(from, to, node);
        }
        std::vector<int> midpoints(halving_of_.size());
        std::ranges::transform(halving_of_, midpoints.begin(), [&](int halving) {
            return halving == absent ? absent : nodes[halving];
        });
        return midpoints;
    }

    /// Each halved side adds a triangle, and so raises the ids of all later ones. Other ranks need
    /// be asked only where the ids that are held here have a gap.
    std::vector<std::int64_t> ids_of_cut_cells() const {
        const std::vector<std::int64_t>& old_ids = surface_.cell_ids;
        const auto follows_gap = [&](int cell) {
            return cell == 0 || old_ids[cell] != old_ids[cell - 1] + 1;
        };
        std::vector<Turn> halved;
        std::vector<Turn> questions;
        for (int side = 0; side < std::ssize(halving_of_); ++side) {
            if (halving_of_[side] != absent) {
                halved.push_back({surface_.side_id(side), 0});
            }
            if (side % 3 == 0 && follows_gap(side / 3)) {
                questions.push_back({surface_.side_id(side), 0});
            }
        }
        std::vector<std::int64_t> ids;
        ids.reserve(old_ids.size() + halved.size());
        const auto added = count_turns_before(questions, std::move(halved), surface_);
        auto answer = added.begin();
        for (int cell = 0; cell < surface_.cell_count(); ++cell) {
            ids.push_back(follows_gap(cell) ? old_ids[cell] + *answer++ : ids.back() + 1);
            for (int side = 3 * cell; side < 3 * cell + 3; ++side) {
                if (halving_of_[side] != absent) {
                    ids.push_back(ids.back() + 1);
                }
            }
        }
        return ids;
    }

    DividedForm& surface_;
    double tie_margin_;
    CellList& shape_;
    Sides sides_;
    std::vector<Halving> halvings_;
    std::vector<int> halving_of_;          ///< for each side
    std::vector<std::vector<News>> news_;  ///< for each rank, what it has yet to be told
};

}  // namespace

void split_edges(DividedForm& surface, const EdgeTest& too_long, const FinishNode& finish,
                 double tie_margin) {
    DividedSplitter splitter(surface, tie_margin);
    if (splitter.choose_edges(too_long)) {
        splitter.split(finish);
    }
}

}  // namespace morphogen
