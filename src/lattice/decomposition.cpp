#include "lattice/decomposition.hpp"

#include <algorithm>
#include <limits>

namespace morphogen {

Decomposition::Decomposition(const LatticeShape& shape, const Communicator& ranks)
    : shape_(shape), rank_(ranks.rank()) {
    std::int64_t least_cost = std::numeric_limits<std::int64_t>::max();
    // A tie goes to more rows, whose halos are contiguous in memory.
    for (int rows = 1; rows <= std::min<std::int64_t>(ranks.size(), shape.height); ++rows) {
        const auto columns =
            static_cast<int>(std::min<std::int64_t>(ranks.size() / rows, shape.width));
        const std::int64_t largest_piece_with_border =
            (even_share(shape.width, columns, 0).size() + 2) *
            (even_share(shape.height, rows, 0).size() + 2);
        if (largest_piece_with_border <= least_cost) {
            least_cost = largest_piece_with_border;
            columns_ = columns;
            rows_ = rows;
        }
    }
    if (row() < rows_) {
        owned_ = {even_share(shape.width, columns_, column()),
                  even_share(shape.height, rows_, row())};
    }
}

}  // namespace morphogen
