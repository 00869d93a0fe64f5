#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/state.hpp"
#include "mesh/mesh.hpp"

namespace morphogen {

/// A curve or surface and what its nodes carry. Outside `mesh/divided/`, every rank holds it whole.
struct Form {
    CellList shape;
    int width = 0;
    std::vector<double> values{};  ///< a row of `width` for each node

    int node_count() const { return static_cast<int>(shape.points.size()); }
    std::span<double> row(std::size_t node) { return {values.data() + node * width, row_size()}; }
    std::span<const double> row(std::size_t node) const {
        return {values.data() + node * width, row_size()};
    }
    /// "curve" or "surface", for messages.
    std::string noun() const { return shape.dimension == 1 ? "curve" : "surface"; }

    void save(StateWriter& state) const;
    /// The dimension and the width must already be those of the stored form.
    void load(StateReader& state);

private:
    std::size_t row_size() const { return width; }
};

/// The present state of a rank's own nodes, in its mesh's order. Ghosts may follow, and are
/// ignored.
struct OwnNodes {
    std::vector<Point> points;
    std::vector<double> values;  ///< a row for each node
};

/// The whole of a distributed mesh, with `width` values at each node. Nodes and cells are in the
/// order of their ids, so it is the same on any rank count. Collective.
Form gather_form(const Mesh& mesh, const OwnNodes& own, int width);

/// Gives every rank's copy of the form the state of all ranks' nodes. If any of that is not finite,
/// it changes nothing and returns false. Collective.
[[nodiscard]] bool collect_nodes(const Mesh& mesh, const OwnNodes& own, Form& whole);

/// The rows of a mesh's own nodes and ghosts.
std::vector<double> local_values(const Form& whole, const Mesh& mesh);

/// Points as a flat list of coordinates, for checkpoints.
void save_points(StateWriter& state, const std::string& name, const std::vector<Point>& points);
std::vector<Point> load_points(StateReader& state, const std::string& name);

}  // namespace morphogen
