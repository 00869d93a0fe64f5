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

    auto operator<=>(const Tip&) const = default;  // NOLINT(modernize-use-nullptr)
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
    /// Further tips, which had no hydranth within reach. They pile up in old parts of the colony,
    /// and would take most of the time if each generation looked at them. Setting them aside
    /// changes no result.
    Grid<Tip> starved_tips{10};
    BranchSlots slots;
    Totals totals;

    Node add_node(const Vector3& position, const Marks& borne) {
        marks.push_back(borne);
        return network.add_node(position);
    }

    std::vector<Tip> all_tips() const {
        std::vector<Tip> all = starved_tips.all();
        all.insert(all.end(), tips.begin(), tips.end());
        return all;
    }

    /// Takes back the starved tips that a new hydranth or a fusion at this node might feed. No way
    /// along the stolons is shorter than the straight line.
    void wake_tips_near(Node node, double reach) {
        starved_tips.take_near(network.position(node), reach + 2 * length_tolerance, tips);
    }
};

}  // namespace morphogen::hydroid_network
