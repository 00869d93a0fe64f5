#pragma once

#include <cstdint>
#include <vector>

#include "models/reaction_diffusion/settings.hpp"
#include "models/reaction_diffusion/size_history.hpp"
#include "pde/problem.hpp"

namespace morphogen::reaction_diffusion {

/// Throws InputError if the mesh has no such part.
NamedPart part_at(const TypedPlace& given, std::span<const NamedPart> parts);

/// Which Dirichlet conditions apply when. It depends on the input alone, so it needs no checkpoint.
class BoundarySchedule {
public:
    /// Collective. `boundaries` must outlive this.
    BoundarySchedule(const std::vector<Boundary>& boundaries, std::span<const NamedPart> parts,
                     const Problem& problem, const SizeHistory& sizes, double end,
                     std::uint64_t seed);

    /// Those that apply from `time` until the next switch.
    std::vector<DirichletCondition> conditions_at(double time) const;

    /// The first switch after `time`, or infinity.
    double next_switch(double time) const;
    /// The last switch up to `time`, or 0.
    double last_switch(double time) const;

private:
    struct Entry {
        const Boundary* boundary;
        std::vector<int> nodes;
        double from;
        double until;
        std::vector<double> redraws;

        bool applies_at(double time) const { return from <= time && time < until; }
    };

    std::uint64_t seed_;
    std::vector<Entry> entries_;
    /// For each species, the own nodes at which it does not live, and so is held at 0.
    std::vector<std::vector<int>> absences_;
    std::vector<double> switches_;  ///< from 0 to infinity, in order
};

}  // namespace morphogen::reaction_diffusion
