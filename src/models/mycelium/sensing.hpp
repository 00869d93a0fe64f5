#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <utility>

#include "core/messages/deal.hpp"
#include "models/mycelium/source_tree.hpp"

namespace morphogen::mycelium {

struct Sensed {
    std::int64_t tip = 0;
    Surroundings around;
};

/// Finds the surroundings of many tips. It is kept from step to step for its memory.
class Sensor {
public:
    /// Takes a few at a time.
    using Report = std::function<void(std::span<const Sensed>)>;

    /// The spacing sets the size of the cells; see Cells.
    explicit Sensor(const Communicator& ranks, int sample_spacing = 512)
        : deal_(ranks), sample_spacing_(sample_spacing) {}

    /// Before each `sense`, each rank fills in the sources that are dealt to it, in order.
    BigVector<Source> sources;
    /// Of those sources. Empty unless they are to be sensed.
    BigVector<Vector3> headings;

    /// Shares out the work by space, and reports on each probe to the rank that gave it. What it
    /// senses does not depend on the number of ranks. Collective.
    void sense(const Senses& senses, const Report& report);

    /// What this rank had to hold for that.
    const HeldCells& held() const { return held_; }

private:
    using GroupSurroundings = std::array<Surroundings, TipGroup::size>;

    void report_nothing(const Report& report) const;
    void sense_group(std::span<const Probe> members, const Senses& senses,
                     GroupSurroundings& found);
    void sense_crowding(const Bounds& within, const Senses& senses, TipGroup& group,
                        GroupSurroundings& found);
    void sense_long_range(const Bounds& within, const Senses& senses, const TipGroup& group,
                          GroupSurroundings& found);
    void sense_alignment(const Bounds& within, double radius, const TipGroup& group,
                         GroupSurroundings& found);

    Deal deal_;
    int sample_spacing_;
    HeldCells held_;
    SourceTree tree_;
    BigVector<Vector3> sources_as_given_;  ///< for the direct sum
};

}  // namespace morphogen::mycelium
