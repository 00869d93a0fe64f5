#pragma once

#include <hwy/aligned_allocator.h>

#include <array>
#include <cstdint>
#include <vector>

#include "lattice/lattice.hpp"
#include "models/young/stencil.hpp"

namespace morphogen::young {

using Skin = Lattice<std::uint8_t>;

/// Young's rule, applied with the widest vector instructions that the processor has.
///
/// A patch of the lattice is cut into eight bands of rows, and packed so that a byte holds one cell
/// of each band. Every bit of a vector is then a cell, and a number for each cell is a few vectors,
/// one for each binary digit. The black cells round a cell are counted in full only in a band's
/// first row. From one row to the next, each column of the stencil gains a cell and loses one, so
/// the work grows with the radius and not with its square.
class Rule {
public:
    static constexpr int bands = 8;
    /// Cells are added to a count so many at a time.
    static constexpr int batch = 8;
    /// Room for two counts of 17 digits.
    static constexpr int kept_rows = 34;

    /// The stencil as offsets in a packed patch.
    struct Plan {
        struct Region {
            std::vector<int> cells;    ///< in whole batches, made up with cells of the blank row
            std::vector<int> changes;  ///< by turns, a batch that enters and a batch that leaves
            int columns = 0;           ///< how many of each are not padding
        };
        std::array<Region, 2> regions;
        /// Both regions' weights in binary with the digits -1, 0 and 1, the lowest first.
        std::vector<std::array<int, 2>> digits;
        /// What a count must be able to hold.
        std::int64_t count_limit = 0;
        int reach_x = 0;
        int reach_y = 0;
        int patch_width = 0;
        int patch_height = 0;
        int pitch = 0;  ///< the bytes in a packed row
    };

    Rule(const Stencil& stencil, const LatticeShape& shape);

    int halo() const { return halo_; }

    /// Writes the next state of `part` and nothing else. Returns whether any cell changed.
    bool apply(const Skin& now, Skin& next, const Rectangle& part);

private:
    Plan plan_;
    int halo_;
    /// Counts kept between stages, a blank row, then the rows of a band with `reach_y` more at each
    /// end.
    hwy::AlignedFreeUniquePtr<std::uint8_t[]> workspace_;
};

/// Applies the rule to a rectangle no larger than the plan's patches.
bool update_patch(const Rule::Plan& plan, std::uint8_t* workspace, const Skin& now, Skin& next,
                  const Rectangle& patch);

}  // namespace morphogen::young
