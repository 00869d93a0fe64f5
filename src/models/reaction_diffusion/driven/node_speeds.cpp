#include "models/reaction_diffusion/driven/node_speeds.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/moving/geometry.hpp"
#include "mesh/moving/lengthening.hpp"
#include "pde/derived_fields.hpp"

namespace morphogen::reaction_diffusion {
namespace {

/// From the own nodes to all that this rank holds of the form.
std::vector<double> with_border(const double* own, const DividedForm& form) {
    std::vector<double> values(form.node_count());
    for (int node = 0; node < form.node_count(); ++node) {
        if (form.owns_node(node)) {
            values[node] = *own++;
        }
    }
    Border(form).update_ghosts(values);
    return values;
}

/// Each node's velocity adds up the rates of all between it and the middle of the line.
std::vector<Point> velocities_of_line(DividedForm line, std::vector<double> rates) {
    line.held.width = 1;
    line.held.values = std::move(rates);
    const Form whole = gather_whole(line);
    const std::vector<Point> of_whole = lengthening_velocities(whole.shape, whole.values);
    std::vector<Point> velocities(line.node_count());
    std::ranges::transform(line.node_ids, velocities.begin(),
                           [&](std::int64_t id) { return of_whole[id]; });
    return velocities;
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

NodeSpeeds::NodeSpeeds(const DrivenGrowth& growth, const DividedForm& form, Chemistry& chemistry,
                       double time) {
    const CellList& shape = form.held.shape;
    Problem& problem = chemistry.problem();
    Domain& domain = problem.domain();
    const Mesh& mesh = domain.mesh();
    const Symbols& symbols = *problem.equations.symbols;
    const std::vector<NodeGeometry> geometry =
        growth.is_lengthening ? std::vector<NodeGeometry>() : node_geometry(form);
    if (growth.curvature) {
        std::ranges::transform(nodes_in_mesh_order(form),
                               domain.fields[*growth.curvature - symbols.first_field()],
                               [&](int node) { return geometry[node].curvature; });
    }
    const SpeciesColumns values =
        columns_with_ghosts(mesh, chemistry.values(), problem.species_count());
    const MeshState state{&domain, time, &values, {}, {}, {}};
    DerivedFields(symbols).update(state);

    const std::vector<double> speeds =
        with_border(MeshFormulas(*growth.speed).at_nodes(state)[0], form);
    form.ranks.together([&] { require_finite(growth.speed->result(0), speeds, shape, time); });
    if (growth.is_lengthening) {
        velocities = velocities_of_line(form, speeds);
    } else {
        std::ranges::transform(
            speeds, geometry, std::back_inserter(velocities),
            [](double speed, const NodeGeometry& at) { return speed * at.normal; });
    }
    const std::vector<double> slopes =
        growth.curvature
            ? with_border(MeshFormulas(*growth.speed, *growth.curvature).at_nodes(state)[0], form)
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
    strain_rate = form.ranks.max(strain_rate);
    smoothing_rate = form.ranks.max(smoothing_rate);
}

}  // namespace morphogen::reaction_diffusion
