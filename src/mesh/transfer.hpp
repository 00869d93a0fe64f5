#pragma once

#include <span>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen {

/// Whether all ranks' `first` points are their `second` ones times one factor. Collective.
bool is_scaled_copy(std::span<const Point> first, std::span<const Point> second,
                    const Communicator& ranks);

/// Linear interpolation from the nodes of an earlier mesh to the own nodes of another.
///
/// If the earlier bounding box is the new one scaled about the origin, the two are laid onto each
/// other. Otherwise each node stays where it is. A node just outside takes the nearest value.
class Transfer {
public:
    /// Every rank holds all of `earlier`, which lacks the cells across periodic sides as a frame
    /// does. `points` are the places of the own nodes. Collective. Throws InputError, with only the
    /// cause, if a node lies more than a cell outside.
    Transfer(const CellList& earlier, const Mesh& mesh, std::span<const Point> points);

    std::vector<double> of(std::span<const double> earlier_values) const;

    struct Share {
        int node = 0;
        double weight = 0;
    };

private:
    std::vector<std::vector<Share>> shares_;  ///< for each own node
};

}  // namespace morphogen
