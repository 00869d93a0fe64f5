#pragma once

#include <hwy/aligned_allocator.h>

#include <cstdint>
#include <vector>

#include "lattice/lattice.hpp"
#include "models/young/stencil.hpp"

namespace morphogen::young {

using Skin = Lattice<std::uint8_t>;

/// Young's rule, applied with the widest vector instructions that the processor has.
///
/// The lattice is taken in patches of a few rows. For each cell of a patch, the black cells in the
/// column through it are counted once for every height that the stencil uses, each count building
/// on the last. A cell's field is then a sum of one count for each column of the stencil. Both
/// passes cost in proportion to the radius.
class Rule {
public:
    static constexpr int patch_rows = 4;
    /// The bytes in a row of counts: few enough for a patch to stay in the fastest cache.
    static constexpr int patch_pitch = 576;

    /// How the stencil reads a patch's column counts, which are stored by height, row and x.
    struct Plan {
        /// Columns of one weight that hold at most 255 cells, and so can be added as bytes.
        struct Batch {
            std::int32_t weight = 0;
            int end = 0;  ///< in `offsets`
        };
        std::vector<int> half_heights;  ///< ascending
        std::vector<int> offsets;
        std::vector<Batch> batches;
        int reach_x = 0;
        bool fits_16_bits = false;
    };

    explicit Rule(const Stencil& stencil);

    int halo() const { return halo_; }

    /// Writes the next state of `part` and nothing else. Returns whether any cell changed.
    bool apply(const Skin& now, Skin& next, const Rectangle& part);

private:
    Plan plan_;
    int halo_;
    hwy::AlignedFreeUniquePtr<std::uint8_t[]> column_counts_;
};

}  // namespace morphogen::young
