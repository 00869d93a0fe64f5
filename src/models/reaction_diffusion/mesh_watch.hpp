#pragma once

#include <optional>
#include <string>

#include "core/state.hpp"
#include "fem/fields.hpp"
#include "models/reaction_diffusion/linear_theory.hpp"
#include "pde/problem.hpp"
#include "pde/sources.hpp"

namespace morphogen::reaction_diffusion {

/// Says, once, when the mesh is too coarse. All calls are collective.
class MeshWatch {
public:
    /// `problem` must outlive this.
    MeshWatch(const Problem& problem, const Settings& settings);

    /// Judges by the pattern that linear theory expects, on the domain as it is at `time`.
    std::optional<std::string> foresee(const LinearTheory& theory, double time);

    /// Judges by what the starts and the rates do between the nodes.
    std::optional<std::string> look_between_nodes(const std::vector<Species>& species);

    /// Judges by the solution itself, after a step over `times`.
    std::optional<std::string> look(Interval times, std::span<const double> values);

    void save(StateWriter& state) const;
    void load(StateReader& state);

private:
    /// The mesh is too coarse for a species where this exceeds 1.
    double coarseness(int species, double time, std::span<const double> values);
    double front_steepness(int species, double time, const SpeciesColumns& values,
                           Extremes extremes);
    bool source_jumps(int species, double time, const SpeciesColumns& values);

    const Problem& problem_;
    std::string origin_;
    double end_;
    Sources sources_;
    std::vector<bool> is_watched_;  ///< a species that does not move needs no mesh
    std::vector<double> greatest_;  ///< size of each species at any look
    int bad_looks_ = 0;
    bool has_warned_ = false;
};

}  // namespace morphogen::reaction_diffusion
