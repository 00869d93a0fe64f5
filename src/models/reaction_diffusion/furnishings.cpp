#include "models/reaction_diffusion/furnishings.hpp"

#include <cmath>

#include "data/data_field.hpp"
#include "mesh/regions.hpp"
#include "models/reaction_diffusion/boundary_schedule.hpp"

namespace morphogen::reaction_diffusion {
namespace {

using Frame = std::array<Point, 2>;

/// Each node takes the mean over a square as wide as its neighbours are apart.
std::vector<double> sample(const DataField& field, const std::optional<Frame>& frame,
                           const Domain& domain) {
    const Mesh& mesh = domain.mesh();
    const Operators& operators = domain.operators();
    const auto [low, high] =
        frame ? Box{frame->front(), frame->back()} : box_of_all_ranks(mesh.points, mesh.ranks);
    std::vector<double> values(mesh.owned_nodes);
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        const double stiffness = operators.stiffness[operators.sparsity.diagonals[node]];
        const double spacing =
            std::sqrt(2 * mesh.dimension * operators.node_sizes[node] / stiffness);
        values[node] = field.mean_near(mesh.points[node], spacing, low, high);
    }
    return values;
}

}  // namespace

Furnishings furnish(const Settings& settings, MeshRecipe& geometry, const Communicator& ranks) {
    Furnishings furnishings;
    for (const TypedPlace& place : std::span(settings.reactions.equations.places).subspan(1)) {
        furnishings.places.push_back(
            {part_at(place, geometry.places).holds, place.region.has_value()});
    }
    for (const auto& [path, origin] : settings.data) {
        const auto field = std::make_shared<const DataField>(path, origin, ranks);
        std::ranges::copy(field->warnings(), std::back_inserter(geometry.warnings));
        furnishings.data.emplace_back([field, frame = geometry.frame](const Domain& domain) {
            return sample(*field, frame, domain);
        });
        furnishings.fingerprint = field->fingerprint() ^ (furnishings.fingerprint / 3);
    }
    return furnishings;
}

}  // namespace morphogen::reaction_diffusion
