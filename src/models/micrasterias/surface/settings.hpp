#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "models/micrasterias/chemistry.hpp"

namespace morphogen::micrasterias::surface {

/// The shape at the start, and its template of A.
struct Start {
    bool is_sphere = false;
    double radius = 0;
    double depth = 0;
    std::vector<double> peak_angles;  ///< in radians
    double peak_height = 0;
    double peak_width = 0;
    double peak_depth = 0;
    double pole_angle = 0;  ///< in radians
};

struct Growth {
    double rate = 0;
    double from = 0;
    double slow_x = 0;
    double smoothing = 0;
    double least_curvature = 0;
};

/// Less k_p away from the plane y = 0.
struct PlanarCue {
    double strength = 0;
    double reach = 0;

    double factor_at(double y) const { return 1 - strength * y * y / (y * y + reach * reach); }
};

struct Settings {
    Reactions reactions;
    Diffusion diffusion;
    double diffusion_falls_until = 0;
    Death death;
    PlanarCue cue;
    Start start;
    Growth growth;

    double longest_edge = 0;
    std::string edge_origin;
    std::int64_t max_nodes = 0;

    double end = 0;
    /// A step of the model is several moves and then a remeshing; a move follows several reaction
    /// steps.
    double reaction_step = 0;
    std::int64_t reactions_per_move = 0;
    std::int64_t moves_per_step = 0;
    double tip_prominence = 0;

    double move_time() const { return static_cast<double>(reactions_per_move) * reaction_step; }
    double diffusivity_at(double time) const;
    /// The mesh gets finer as the pattern does.
    double longest_edge_at(double time) const;
};

Settings read_settings(const Section& input);

}  // namespace morphogen::micrasterias::surface
