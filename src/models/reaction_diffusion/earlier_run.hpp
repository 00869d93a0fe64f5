#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen::reaction_diffusion {

/// For each species, its values at the own nodes in an earlier run; nothing if that had no such
/// species. `path` is one frame, or an output folder, whose last frame is taken. `points` are the
/// places of the nodes now, own nodes first.
///
/// The same mesh gets an exact copy, also if it had grown uniformly. For another mesh, every rank
/// reads the whole frame and interpolates. Collective. Throws InputError on all ranks, starting
/// with `origin`.
std::vector<std::optional<std::vector<double>>> values_from_frame(
    const std::string& path, const std::string& origin, const std::vector<std::string>& species,
    const Mesh& mesh, std::span<const Point> points);

}  // namespace morphogen::reaction_diffusion
