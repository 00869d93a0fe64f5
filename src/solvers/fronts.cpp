#include "solvers/fronts.hpp"

#include <petscmat.h>

#include <algorithm>

#include "petsc/handle.hpp"
#include "petsc/ordering.hpp"

namespace morphogen {
namespace {

// A front takes in a child if that adds at most so many zeros, which cost less than another front.
constexpr int most_added_zeros = 48;
// The pivots' own matrix is inverted, which is the slowest work.
constexpr int most_pivot_rows = 24;

std::vector<int> order_for_little_fill(int node_count, std::span<const BlockPlace> places) {
    if (node_count == 0) {
        return {};
    }
    std::vector<PetscInt> row_lengths(node_count);
    for (const BlockPlace& place : places) {
        ++row_lengths[place.row];
    }
    Owned<Mat> pattern;
    check(MatCreateSeqAIJ(PETSC_COMM_SELF, node_count, node_count, 0, row_lengths.data(),
                          pattern.out()));
    for (const auto [row, column] : places) {
        check(MatSetValue(pattern, row, column, 1, INSERT_VALUES));
    }
    check(MatAssemblyBegin(pattern, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(pattern, MAT_FINAL_ASSEMBLY));
    Owned<IS> rows;
    Owned<IS> columns;
    check(MatGetOrdering(pattern, fill_reducing_order, rows.out(), columns.out()));
    const PetscInt* indices = nullptr;
    check(ISGetIndices(rows, &indices));
    std::vector<int> order(indices, indices + node_count);
    check(ISRestoreIndices(rows, &indices));
    return order;
}

/// Starts with a front for each node, and merges them. Nodes go by their turn in the elimination.
class FrontPlanner {
public:
    FrontPlanner(std::vector<int> order, int kept_count, int block_size)
        : order_(std::move(order)),
          eliminated_(static_cast<int>(order_.size()) - kept_count),
          block_size_(block_size),
          fronts_(eliminated_ + 1) {}

    std::vector<Front> plan(std::span<const BlockPlace> places) {
        deal_blocks(places);
        for (int turn = 0; turn < eliminated_; ++turn) {
            complete(turn);
        }
        fronts_.back().nodes.clear();
        for (int turn = eliminated_; turn < std::ssize(order_); ++turn) {
            fronts_.back().nodes.push_back(turn);
        }
        return those_not_merged();
    }

private:
    Front& front_of(int turn) { return fronts_[std::min(turn, eliminated_)]; }

    void deal_blocks(std::span<const BlockPlace> places) {
        std::vector<int> turns(order_.size());
        for (int turn = 0; turn < std::ssize(order_); ++turn) {
            turns[order_[turn]] = turn;
        }
        for (int block = 0; block < std::ssize(places); ++block) {
            const auto [row, column] = places[block];
            Front& front = front_of(std::min(turns[row], turns[column]));
            front.blocks.push_back(block);
            front.nodes.push_back(std::max(turns[row], turns[column]));
        }
    }

    void complete(int turn) {
        Front& front = fronts_[turn];
        front.pivots = 1;
        front.nodes.push_back(turn);
        for (const int child : front.children) {
            const std::vector<int>& nodes = fronts_[child].nodes;
            front.nodes.insert(front.nodes.end(), nodes.begin() + fronts_[child].pivots,
                               nodes.end());
        }
        std::ranges::sort(front.nodes);
        front.nodes.erase(std::unique(front.nodes.begin(), front.nodes.end()), front.nodes.end());
        front.nodes.shrink_to_fit();
        if (front.nodes.size() > 1) {
            front_of(front.nodes[1]).children.push_back(turn);
        }
        for (const int child : std::exchange(front.children, {})) {
            if (is_worth_merging(fronts_[child], front)) {
                merge(std::exchange(fronts_[child], {}), front);
            } else {
                front.children.push_back(child);
            }
        }
    }

    bool is_worth_merging(const Front& child, const Front& parent) const {
        const auto added_nodes = std::ssize(parent.nodes) + child.pivots - std::ssize(child.nodes);
        return child.pivots * added_nodes * block_size_ * block_size_ <= most_added_zeros &&
               (child.pivots + parent.pivots) * block_size_ <= most_pivot_rows;
    }

    static void merge(const Front& child, Front& parent) {
        parent.pivots += child.pivots;
        parent.nodes.insert(parent.nodes.begin(), child.nodes.begin(),
                            child.nodes.begin() + child.pivots);
        parent.children.insert(parent.children.end(), child.children.begin(), child.children.end());
        parent.blocks.insert(parent.blocks.end(), child.blocks.begin(), child.blocks.end());
    }

    std::vector<Front> those_not_merged() {
        std::vector<Front> result;
        std::vector<int> new_numbers(fronts_.size());
        for (int turn = 0; turn <= eliminated_; ++turn) {
            Front& front = fronts_[turn];
            if (front.pivots == 0 && turn < eliminated_) {
                continue;
            }
            for (int& node : front.nodes) {
                node = order_[node];
            }
            for (int& child : front.children) {
                child = new_numbers[child];
            }
            new_numbers[turn] = static_cast<int>(result.size());
            result.push_back(std::move(front));
        }
        return result;
    }

    std::vector<int> order_;
    int eliminated_;
    int block_size_;
    std::vector<Front> fronts_;
};

}  // namespace

std::vector<Front> plan_fronts(int node_count, std::span<const BlockPlace> places,
                               std::span<const int> kept, int block_size) {
    std::vector<bool> is_kept(node_count);
    for (const int node : kept) {
        is_kept[node] = true;
    }
    std::vector<int> order = order_for_little_fill(node_count, places);
    std::erase_if(order, [&](int node) { return is_kept[node]; });
    order.insert(order.end(), kept.begin(), kept.end());
    return FrontPlanner(std::move(order), static_cast<int>(kept.size()), block_size).plan(places);
}

}  // namespace morphogen
