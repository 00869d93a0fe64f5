#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <utility>

#include "core/communicator.hpp"
#include "models/mycelium/shares.hpp"
#include "models/mycelium/source_tree.hpp"

namespace morphogen::mycelium {

/// A tip that needs to know its surroundings.
struct Probe {
    Vector3 position;
    std::int32_t tip = 0;
};

/// What to find out, and how.
struct Senses {
    enum class Field { none, direct, tree };

    Field field = Field::none;
    double opening_angle = 0;
    double neighbour_radius = 0;
    /// Higher counts are reported as this; 0 for no counting.
    std::int64_t enough_neighbours = 0;
    Field long_range = Field::none;
    double alignment_radius = 0;  ///< 0 if headings are not sensed

    bool uses(Field method) const { return field == method || long_range == method; }
};

struct Surroundings {
    std::int64_t neighbours = 0;
    double field = 0;
    Vector3 push;           ///< points down the field
    Vector3 from_colony{};  ///< the long-range sum
    Vector3 headings{};     ///< see Alignment
    Vector3 from_axes{};
};

/// Finds the surroundings of many tips. It is kept from step to step for its memory.
class Sensor {
public:
    explicit Sensor(Communicator ranks) : ranks_(std::move(ranks)) {}

    /// All ranks fill these alike before each `sense`, which reorders them.
    BigVector<Vector3> sources;
    BigVector<Probe> probes;
    /// Of the sources as given. Empty unless they are to be sensed.
    BigVector<Vector3> headings;

    Shares probe_shares() const { return {std::ssize(probes), TipGroup::size, ranks_}; }

    /// Reports on each place in this rank's share of `probes`. Neither the probe that ends up at a
    /// place nor what it senses depends on the number of ranks.
    void sense(const Senses& senses,
               const std::function<void(std::int64_t place, const Surroundings&)>& report);

private:
    using GroupSurroundings = std::array<Surroundings, TipGroup::size>;

    void sense_crowding(const Bounds& within, const Senses& senses, TipGroup& group,
                        GroupSurroundings& found);
    void sense_long_range(const Bounds& within, const Senses& senses, const TipGroup& group,
                          GroupSurroundings& found);
    void sense_alignment(const Bounds& within, double radius, const TipGroup& group,
                         GroupSurroundings& found);

    Communicator ranks_;
    SourceTree tree_;
    BigVector<Vector3> sources_as_given_;  ///< for the direct sum
};

}  // namespace morphogen::mycelium
