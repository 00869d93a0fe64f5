#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/parameters.hpp"
#include "fem/geometry.hpp"
#include "fem/growth.hpp"
#include "fem/kinetics.hpp"

namespace morphogen::reaction_diffusion {

struct Species {
    std::string name;
    double diffusion = 0;
    std::optional<Expression> initial;  ///< in x, y, z; the steady state if there is none
    double noise = 0;
    std::string initial_origin;
};

struct Reactions {
    std::shared_ptr<const Kinetics> kinetics;
    std::vector<Species> species;
    /// Where the search for the steady state starts.
    std::vector<double> typical_values;

    std::vector<std::string> names() const;
    std::vector<double> diffusion() const;
};

/// A time, given as such or as the size that the domain has then.
struct Moment {
    std::optional<double> time;
    std::optional<double> size;
};

/// One [[boundary]] table.
struct Boundary {
    int species = 0;
    Place place;
    std::string place_origin;
    Expression value;                  ///< in t, x, y, z
    std::vector<double> random_range;  ///< replaces the value unless empty
    Moment from;
    Moment until;
    Moment redraw_every;
    std::string redraw_origin;
};

enum class Vigilance { automatic, always, never };

struct Stepping {
    double end = 0;
    bool adaptive = true;
    // For adaptive steps.
    double tolerance = 0;
    std::optional<double> max_step;
    Vigilance follow_instabilities = Vigilance::never;
    // For the paper's scheme.
    double step = 0;
    int picard_iterations = 1;
};

enum class SolverChoice { automatic, direct, multigrid };

/// All of a reaction_diffusion input.
struct Settings {
    Geometry geometry;
    std::string size_origin;
    Reactions reactions;
    Growth growth;
    std::vector<Boundary> boundaries;
    Stepping stepping;
    SolverChoice solver = SolverChoice::automatic;
    double peak_prominence = 0;
};

Settings read_settings(const Section& input);
Reactions read_reactions(const Section& input);

}  // namespace morphogen::reaction_diffusion
