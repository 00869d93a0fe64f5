#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "core/array.hpp"
#include "core/placement.hpp"

namespace morphogen {

/// This rank's rectangle of a lattice. Rows run along y and columns along x.
struct ImagePiece {
    Block block;
    std::array<double, 2> origin{0, 0};  ///< x and y of the whole lattice's first site
    double spacing = 1;
};

/// This rank's points and cells. Global ids run from 0 without gaps, whatever the rank count.
struct MeshPiece {
    std::int64_t total_points = 0;
    std::int64_t total_cells = 0;
    /// 1 for loose points, 2 for lines, 3 for triangles, 4 for tetrahedra.
    int points_per_cell = 2;

    /// The first `owned_points` belong to this rank. The rest are ghosts: other ranks' points that
    /// this rank's cells use.
    std::int64_t owned_points = 0;
    Array point_ids;  ///< int64
    Array points;     ///< double: x, y, z of each

    Array cell_ids;  ///< int64; each cell is on exactly one rank
    Array cells;     ///< int32: positions in this piece's `points`
};

/// One number for each site, each point (ghosts too) or each cell of the piece.
struct Field {
    enum class On { points, cells };

    std::string name;
    Array values;
    On on = On::points;
};

/// What a model looks like now, on this rank. Views in it hold until the model's next step.
/// All ranks give the same field and table names, in the same order.
struct Snapshot {
    std::variant<ImagePiece, MeshPiece> piece;
    std::vector<Field> fields;
    /// Small lists that are the same on all ranks and belong to no point, such as a histogram.
    std::vector<std::pair<std::string, Array>> tables{};
};

}  // namespace morphogen
