#pragma once

#include "pde/terms/term.hpp"

namespace morphogen {

/// The variables of Symbols at one block of nodes after another, for a Program to read.
class BlockView {
public:
    BlockView(const Symbols& symbols, bool with_position);

    /// Says where the next calls are. With `bounds`, formulas see values clamped to them, so that a
    /// root of a concentration is defined even in a stage that dips below zero.
    void look_at(const Domain& domain, double time, const SpeciesColumns& values, NodeBlock block,
                 std::span<const Interval> bounds = {});
    /// Likewise for one set of all the variables.
    void look_at(std::span<const double> variables);
    /// Lets the next calls see other values for one species.
    void replace(int species, const double* values) { columns_[species] = values; }
    /// Raises each species that cannot be negative to its floor, since a root has no finite slope
    /// at zero.
    void keep_off_zero(std::span<const Interval> bounds, std::span<const double> floors);

    const LocalState& state() const { return state_; }

private:
    int species_count_;
    bool with_position_;
    std::vector<const double*> columns_;
    SpeciesColumns copies_;  ///< room for each variable
    LocalState state_;
};

}  // namespace morphogen
