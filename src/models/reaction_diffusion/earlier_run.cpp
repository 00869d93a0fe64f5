#include "models/reaction_diffusion/earlier_run.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "io/frame_reader.hpp"
#include "mesh/transfer.hpp"

namespace morphogen::reaction_diffusion {
namespace {

using SpeciesFields = std::vector<std::optional<std::vector<double>>>;

/// By dimension, for the earlier mesh and the tree of its cells.
constexpr std::array<double, 3> bytes_per_earlier_node{150, 300, 900};

void require_same_kind(const FrameReader& frame, const Mesh& mesh) {
    constexpr std::array kinds{"loose points", "a line", "a surface", "a volume"};
    if (!frame.is_mesh()) {
        throw InputError("it is a frame of a lattice model, and has no mesh");
    }
    if (const int dimension = frame.corners_per_cell() - 1; dimension != mesh.dimension) {
        throw InputError(fmt::format("its dimension differs: it is {}, and this domain is {}",
                                     kinds.at(std::clamp(dimension, 0, 3)),
                                     kinds.at(mesh.dimension)));
    }
}

CellList earlier_mesh(const FrameReader& frame, const Mesh& mesh) {
    const auto nodes = static_cast<double>(frame.point_count());
    require_memory(nodes * bytes_per_earlier_node.at(mesh.dimension - 1) * mesh.ranks.size(),
                   mesh.ranks, "its mesh");
    const std::vector<std::int64_t> corners = frame.corners();
    if (corners.empty()) {
        throw InputError("it has no cells");
    }
    return {mesh.dimension, frame.points(), std::vector<int>(corners.begin(), corners.end())};
}

SpeciesFields read_fields(const FrameReader& frame, const std::vector<std::string>& species,
                          const Mesh& mesh, std::span<const Point> points) {
    require_same_kind(frame, mesh);
    const auto ids = std::span(mesh.node_ids).first(mesh.owned_nodes);
    std::optional<Transfer> transfer;
    if (frame.point_count() != mesh.total_nodes ||
        !is_scaled_copy(frame.points(ids), points, mesh.ranks)) {
        transfer.emplace(earlier_mesh(frame, mesh), mesh, points);
    }
    SpeciesFields fields(species.size());
    for (std::size_t index = 0; index < species.size(); ++index) {
        if (const std::string& name = species[index]; frame.has_point_field(name)) {
            fields[index] = transfer ? transfer->of(frame.field(name)) : frame.field(name, ids);
        }
    }
    return fields;
}

}  // namespace

SpeciesFields values_from_frame(const std::string& path, const std::string& origin,
                                const std::vector<std::string>& species, const Mesh& mesh,
                                std::span<const Point> points) {
    try {
        return read_fields(FrameReader(path, mesh.ranks), species, mesh,
                           points.first(mesh.owned_nodes));
    } catch (const std::runtime_error& error) {
        throw InputError(fmt::format("{}: {}: {}", origin, path, error.what()));
    }
}

}  // namespace morphogen::reaction_diffusion
