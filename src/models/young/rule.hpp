#pragma once

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <utility>

#include "lattice/bit_lattice.hpp"
#include "models/young/circuit.hpp"
#include "models/young/stencil.hpp"

namespace morphogen::young {

/// Young's rule, applied with the widest vector instructions that the processor has.
///
/// Every bit of a vector is a cell, and a number for each cell is a few vectors, one for each
/// binary digit (numbers-inl.hpp). The lattice is cut into strips one vector wide (strip-inl.hpp),
/// whose rows pass through three stages:
/// 1. Each row is shifted sideways by every dx in reach (shifted_rows-inl.hpp).
/// 2. The black cells round each cell are counted, in full only in a strip's first row. From one
///    row to the next, each column of the stencil gains a cell and loses one, so the work grows
///    with the radius and not with its square (counting-inl.hpp).
/// 3. A circuit finds the field's sign from the counts (deciding-inl.hpp).
class Rule {
public:
    /// Memory for the stages. How much they need depends on the instruction set.
    class Room {
    public:
        Word* at_least(std::size_t words);

    private:
        hwy::AlignedFreeUniquePtr<Word[]> words_;
        std::size_t size_ = 0;
    };

    explicit Rule(Stencil stencil) : stencil_(std::move(stencil)), circuit_(stencil_) {}

    int halo() const { return std::max(stencil_.reach_x, stencil_.reach_y); }

    /// Writes the next state of `part` and nothing else. Returns whether any cell changed.
    bool apply(const BitLattice& now, BitLattice& next, const Rectangle& part);

private:
    Stencil stencil_;
    Circuit circuit_;
    Room room_;
};

}  // namespace morphogen::young
