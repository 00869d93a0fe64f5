#pragma once

#include "models/mycelium/cells.hpp"
#include "models/mycelium/tree_nodes.hpp"

namespace morphogen::mycelium {

/// A tip that needs to know its surroundings.
struct Probe {
    Vector3 position;
    std::int32_t tip = 0;
};

/// The cells that one rank works on. It is kept from step to step for its memory.
struct HeldCells {
    struct Cell {
        int number = 0;
        IndexRange sources;
        IndexRange probes;
        IndexRange own_probes;
        std::size_t root = 0;  ///< among the nodes
    };

    /// Fetches them from all ranks, each cell's sources in the order of their numbers. `given` must
    /// be in that order too, and dealt by it. It has a heading each if `with_headings`. Collective.
    void collect(const Cells& all, std::span<const Source> given,
                 std::span<const Vector3> given_headings, bool with_headings,
                 const Communicator& ranks);
    /// Puts each cell's sources and own probes in k-d order, and makes its tree.
    void grow_trees();

    std::vector<Cell> cells;
    BigVector<Vector3> sources;
    BigVector<Vector3> headings;  ///< of the sources, or none
    BigVector<Probe> probes;
    BigVector<TreeNode> nodes;

private:
    void make_room(const Cells& all, int rank, bool with_headings);
    void sort_into_cells(std::span<const Source> arrived, std::span<const Vector3> their_headings);
    void order_with_headings(IndexRange run);
};

constexpr auto position_of_probe = [](const Probe& probe) -> const Vector3& {
    return probe.position;
};

}  // namespace morphogen::mycelium
