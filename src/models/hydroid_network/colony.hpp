#pragma once

#include <cstdint>
#include <vector>

#include "models/hydroid_network/branch_slots.hpp"
#include "models/hydroid_network/network.hpp"

namespace morphogen::hydroid_network {

/// Black zooids are feeding hydranths, red ones are sexual. Frames hold these numbers.
enum class Zooid : std::uint8_t { none = 0, black = 1, red = 2 };

/// What a node bears.
struct Marks {
    std::int32_t born = 0;  ///< the generation that made the node
    Zooid zooid = Zooid::none;
    bool is_red_point = false;
};

struct Tip {
    Node node = 0;
    double heading = 0;
};

/// Since the start.
struct Totals {
    double extension = 0;  ///< the length of all moves that met nothing
    std::int64_t hydranths = 0;
    std::int64_t fusions = 0;  ///< that added an edge
    std::int64_t dead_tips = 0;
};

/// All that the next generations depend on.
struct Colony {
    Network network;
    std::vector<Marks> marks;  ///< of each node
    std::vector<Tip> tips;
    BranchSlots slots;
    Totals totals;

    Node add_node(const Vector3& position, const Marks& borne) {
        marks.push_back(borne);
        return network.add_node(position);
    }
};

}  // namespace morphogen::hydroid_network
