#pragma once

#include "core/model.hpp"
#include "models/reaction_diffusion/linear_theory.hpp"
#include "pde/problem.hpp"

namespace morphogen::reaction_diffusion {

/// The species on one mesh. Unless they drive its growth, this is the whole model.
class Chemistry : public Model {
public:
    /// The domain is at the present time.
    virtual Problem& problem() = 0;
    /// Each species at each own node.
    virtual std::span<const double> values() const = 0;
    virtual const LinearTheory& theory() const = 0;
    virtual double initial_size() const = 0;

    /// The last time before an expression switches, if that is within `length` from now.
    virtual double next_switch_within(double length) = 0;
    /// Like `advance_towards(until)`, but an adaptive step is no longer than `longest`.
    virtual void advance_within(double longest, double until) = 0;
    /// Saves all that does not depend on the mesh, for a Handover.
    virtual void save_memory(StateWriter& state) = 0;
};

/// What lets the species go on from where they were, on another mesh.
struct Handover {
    Mesh mesh;
    std::vector<NamedPart> places;
    Furnishings furnishings;
    std::vector<double> values;
    const LinearTheory& theory;
    double initial_size;
    StateReader& memory;
};

// Both are collective.
std::unique_ptr<Chemistry> start_chemistry(Settings settings, MeshRecipe geometry,
                                           std::uint64_t seed, const Communicator& ranks);
std::unique_ptr<Chemistry> continue_chemistry(Settings settings, Handover handover,
                                              std::uint64_t seed);

}  // namespace morphogen::reaction_diffusion
