#include "fem/fields.hpp"

#include <limits>

namespace morphogen {
namespace {

void leave_out_seams(const Mesh& mesh, MeshPiece& piece) {
    std::vector<std::int64_t> cell_ids;
    std::vector<std::int32_t> corners;
    cell_ids.reserve(mesh.owned_cells);
    corners.reserve(mesh.corners.size());
    for (int cell = 0; cell < mesh.owned_cells; ++cell) {
        if (mesh.cell_ids[cell] < piece.total_cells) {
            cell_ids.push_back(mesh.cell_ids[cell]);
            corners.insert(corners.end(), mesh.cell(cell).begin(), mesh.cell(cell).end());
        }
    }
    piece.cell_ids = Array::own(std::move(cell_ids));
    piece.cells = Array::own(std::move(corners));
}

}  // namespace

std::vector<double> with_ghosts(const Domain& domain, const SpeciesValues& values) {
    std::vector<double> field(domain.mesh().node_count());
    for (int node = 0; node < domain.mesh().owned_nodes; ++node) {
        field[node] = values[node];
    }
    domain.ghosts().update(field);
    return field;
}

Extremes extremes_of(const Domain& domain, const SpeciesValues& values) {
    return statistics_of(values, domain.operators().node_sizes, domain.mesh().ranks).extremes;
}

Statistics statistics_of(const SpeciesValues& values, std::span<const double> sizes,
                         const Communicator& ranks) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    std::array highest{-infinity, -infinity};  // of the values negated, and as they are
    std::array<double, 2> sums{};
    for (int node = 0; node < std::ssize(sizes); ++node) {
        if (sizes[node] > 0) {
            highest = {std::max(highest[0], -values[node]), std::max(highest[1], values[node])};
            sums = {sums[0] + sizes[node] * values[node], sums[1] + sizes[node]};
        }
    }
    ranks.max_each<double>(highest);
    ranks.sum_each<double>(sums);
    return {{-highest[0], highest[1]}, sums[0] / sums[1]};
}

double integral_of(const Domain& domain, const SpeciesValues& values) {
    double sum = 0;
    for (int node = 0; node < domain.mesh().owned_nodes; ++node) {
        sum += domain.operators().node_sizes[node] * values[node];
    }
    return domain.mass_factor() * domain.mesh().ranks.sum(sum);
}

MeshPiece mesh_piece(const Mesh& mesh, Array coordinates) {
    const std::size_t corner_count = std::size_t{1} * mesh.owned_cells * mesh.corners_per_cell();
    MeshPiece piece{
        .total_points = mesh.total_nodes,
        .total_cells = mesh.total_cells - mesh.seam_cells,
        .points_per_cell = mesh.corners_per_cell(),
        .owned_points = mesh.owned_nodes,
        .point_ids = Array::view(mesh.node_ids),
        .points = std::move(coordinates),
        .cell_ids = Array::view(std::span(mesh.cell_ids).first(mesh.owned_cells)),
        .cells = Array::view(std::span(mesh.corners).first(corner_count)),
    };
    if (mesh.seam_cells > 0) {
        leave_out_seams(mesh, piece);
    }
    return piece;
}

Snapshot snapshot_of(Domain& domain, const std::vector<std::string>& names,
                     std::span<const double> solution) {
    std::vector<Field> fields;
    const auto count = static_cast<int>(names.size());
    fields.reserve(count);
    for (int species = 0; species < count; ++species) {
        fields.push_back(
            {names[species], Array::own(with_ghosts(domain, {solution, species, count}))});
    }
    static_assert(sizeof(Point) == 3 * sizeof(double));
    const std::span<const Point> points = domain.points();
    const std::span coordinates(reinterpret_cast<const double*>(points.data()), 3 * points.size());
    return {mesh_piece(domain.mesh(), Array::view(coordinates)), fields};
}

}  // namespace morphogen
