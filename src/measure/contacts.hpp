#pragma once

#include <cstdint>

#include "core/communicator.hpp"
#include "lattice/bit_lattice.hpp"

namespace morphogen {

/// How often each pair of colours meets on a lattice of white (0) and black (1) cells.
struct Contacts {
    std::int64_t white_white = 0;
    std::int64_t white_black = 0;
    std::int64_t black_black = 0;

    /// Also the number of cells.
    std::int64_t total() const { return white_white + white_black + black_black; }
    std::int64_t black_cells() const { return black_black + white_black / 2; }
};

/// Pairs each cell with its right-hand neighbour, and the last column with the first. Collective.
Contacts count_contacts(const BitLattice& cells, const Communicator& ranks);

}  // namespace morphogen
