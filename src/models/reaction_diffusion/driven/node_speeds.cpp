#include "models/reaction_diffusion/driven/node_speeds.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "mesh/moving/geometry.hpp"
#include "mesh/moving/lengthening.hpp"
#include "pde/derived_fields.hpp"

namespace morphogen::reaction_diffusion {
namespace {

/// By global id, on every rank.
std::vector<double> whole_of(const double* own, const Mesh& mesh) {
    struct Entry {
        std::int64_t id;
        double value;
    };
    std::vector<Entry> entries(mesh.owned_nodes);
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        entries[node] = {mesh.node_ids[node], own[node]};
    }
    std::vector<double> whole(mesh.total_nodes);
    for (const auto& [id, value] : mesh.ranks.gather_to_all(entries)) {
        whole[id] = value;
    }
    return whole;
}

void require_finite(const Expression& typed, std::span<const double> speeds, const CellList& shape,
                    double time) {
    const auto bad =
        std::ranges::find_if(speeds, [](double speed) { return !std::isfinite(speed); });
    if (bad != speeds.end()) {
        const Point& at = shape.points[bad - speeds.begin()];
        throw RunError(fmt::format(
            "{}: \"{}\" is not finite at t = {:.6g}, x = {:.6g}, y = {:.6g}, z = {:.6g}",
            typed.origin(), typed.text(), time, at.x, at.y, at.z));
    }
}

}  // namespace

NodeSpeeds::NodeSpeeds(const DrivenGrowth& growth, const CellList& shape, Chemistry& chemistry,
                       double time) {
    Problem& problem = chemistry.problem();
    Domain& domain = problem.domain();
    const Mesh& mesh = domain.mesh();
    const Symbols& symbols = *problem.equations.symbols;
    const std::vector<NodeGeometry> geometry =
        growth.is_lengthening ? std::vector<NodeGeometry>() : node_geometry(shape);
    for (int node = 0; growth.curvature && node < mesh.node_count(); ++node) {
        domain.fields[*growth.curvature - symbols.first_field()][node] =
            geometry[mesh.node_ids[node]].curvature;
    }
    const SpeciesColumns values =
        columns_with_ghosts(mesh, chemistry.values(), problem.species_count());
    const MeshState state{&domain, time, &values, {}, {}, {}};
    DerivedFields(symbols).update(state);

    const std::vector<double> speeds =
        whole_of(MeshFormulas(*growth.speed).at_nodes(state)[0], mesh);
    require_finite(growth.speed->result(0), speeds, shape, state.time);
    if (growth.is_lengthening) {
        velocities = lengthening_velocities(shape, speeds);
    } else {
        std::ranges::transform(
            speeds, geometry, std::back_inserter(velocities),
            [](double speed, const NodeGeometry& at) { return speed * at.normal; });
    }
    const std::vector<double> slopes =
        growth.curvature
            ? whole_of(MeshFormulas(*growth.speed, *growth.curvature).at_nodes(state)[0], mesh)
            : std::vector<double>(speeds.size());
    for (int cell = 0; cell < count_cells(shape); ++cell) {
        int before = corners_of(shape, cell).back();
        for (const int node : corners_of(shape, cell)) {
            const double length = norm(shape.points[node] - shape.points[before]);
            strain_rate =
                std::max(strain_rate, norm(velocities[node] - velocities[before]) / length);
            smoothing_rate =
                std::max(smoothing_rate, 4 * std::abs(slopes[node]) / (length * length));
            before = node;
        }
    }
}

}  // namespace morphogen::reaction_diffusion
