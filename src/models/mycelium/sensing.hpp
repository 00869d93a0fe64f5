#pragma once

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
};

struct Surroundings {
    std::int64_t neighbours = 0;
    double field = 0;
    Vector3 push;  ///< points down the field
};

/// Finds the surroundings of many tips. It is kept from step to step for its memory.
class Sensor {
public:
    explicit Sensor(Communicator ranks) : ranks_(std::move(ranks)) {}

    /// All ranks fill these alike before each `sense`, which reorders them.
    BigVector<Vector3> sources;
    BigVector<Probe> probes;

    Shares probe_shares() const { return {std::ssize(probes), TipGroup::size, ranks_}; }

    /// Reports on each place in this rank's share of `probes`. Neither the probe that ends up at a
    /// place nor what it senses depends on the number of ranks.
    void sense(const Senses& senses,
               const std::function<void(std::int64_t place, const Surroundings&)>& report);

private:
    TipGroup sense_group(std::span<const Probe> members, const Senses& senses);

    Communicator ranks_;
    SourceTree tree_;
    BigVector<Vector3> sources_as_given_;  ///< for the direct sum
};

}  // namespace morphogen::mycelium
