#pragma once

#include <cmath>
#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "core/expression/intervals.hpp"
#include "fem/moving_domain.hpp"
#include "kinetics/formulas.hpp"
#include "kinetics/uniform_state.hpp"

namespace morphogen {

/// The concentrations at a block of nodes. Each column has `count` values, and is padded.
struct LocalState {
    /// For each variable of Symbols but time. The position is there only if a formula uses it.
    std::span<const double* const> variables;
    double time = 0;
    int count = 0;
};

/// The concentrations on a mesh, whose domain has been moved to `time`.
struct MeshState {
    Domain* domain = nullptr;
    double time = 0;
    const SpeciesColumns* values = nullptr;
    /// What transport must not push each species out of. If there are none, nothing is limited.
    std::span<const Interval> bounds;
    /// For each species, and each node or ghost: 1 where a Dirichlet condition fixes it.
    std::span<const std::vector<std::uint8_t>> is_fixed;
    /// Of each species, summed over all terms.
    std::span<const double> diffusivities;

    /// A species or a derived field, by its number among the variables of Symbols.
    const double* column(int variable) const {
        const int field = variable - (values->count() + 4);
        return field < 0 ? (*values)[variable] : domain->fields[field];
    }
    bool is_never_negative(int species) const {
        return !bounds.empty() && bounds[species].low >= 0;
    }
};

/// What flows into node i of one species is `factor` times the sum of entry_ij times another's
/// value at j. Whatever else the flow depends on is frozen into the entries.
struct Coupling {
    int species = 0;
    int by_species = 0;
    double factor = 1;
    std::span<const double> entries{};  ///< for each slot
    bool is_symmetric = false;          ///< and negative semi-definite, as diffusion is
};

/// A faster way to the same transport as a term's couplings give.
class FastTransport {
public:
    virtual ~FastTransport() = default;

    /// Adds the rate of change to `rates`, whose columns start at the block. It may read the values
    /// of the block's nodes and of their neighbours.
    virtual void add_transport(const MeshState& state, NodeBlock block,
                               std::span<double* const> rates) const = 0;
    /// A bound on the eigenvalues in this rank's rows.
    virtual double fastest_rate(const MeshState& state, int species) const = 0;
};

/// Transport that is not linear, and so is worked out for the whole mesh at once. The term's
/// couplings are then its derivatives, or near enough for an implicit step.
class Flows {
public:
    virtual ~Flows() = default;

    /// Adds the rate of change at the own nodes. The ghosts are current. Collective.
    virtual void add_flows(const MeshState& state, SpeciesColumns& rates) = 0;
    /// Whether it shares diffusion's leading error, which the mass correction cancels.
    virtual bool is_like_diffusion() const { return true; }
};

/// Which step of a run the noise is for. Its length is infinite where there is to be none.
struct NoiseStep {
    std::uint64_t seed = 0;
    std::int64_t number = 0;
    double length = INFINITY;
};

/// The variances that noise adds in unit time, at the worst node.
struct NoiseRates {
    double of_change = 0;  ///< to a change in the species, over the square of that
    double of_value = 0;   ///< to a species that is never negative, over the square of its value
};

/// Once a step's noise has a larger variance than this share of a value's square, a normal
/// distribution could take the value below zero. The species is then sparse.
constexpr double sparse_variance = 1.0 / 16;

/// One term on the right of du/dt = ..., for all species. It is a source, which acts at each point
/// alone, or it transports, or both, and overrides the functions of that kind. Every stepper, the
/// Jacobian and the Turing analysis are made from these. An object serves one mesh only.
class Term {
public:
    virtual ~Term() = default;

    /// What the user typed, to be watched for switches in time and searched for undefined values.
    virtual const Formulas* formulas() const { return nullptr; }

    /// Throws InputError if it cannot act on this domain. Collective.
    virtual void require_fit(Domain& /*domain*/) const {}

    // Sources.

    virtual bool is_source() const { return false; }
    virtual void add_sources(const LocalState& /*state*/, std::span<double* const> /*rates*/) {}
    /// The derivative of species a's rate by species b goes to column b * species count + a.
    virtual void add_source_derivatives(const LocalState& /*state*/,
                                        std::span<double* const> /*derivatives*/) {}
    /// Only a source in which large parts cancel needs this.
    virtual void add_rounding_errors(const LocalState& /*state*/,
                                     std::span<double* const> /*errors*/) {}

    // Transport.

    virtual bool transports(const Domain& /*domain*/) const { return false; }
    /// The entries must last until the next call. The ghosts are current. Collective.
    virtual void add_couplings(const MeshState& /*state*/, std::vector<Coupling>& /*couplings*/) {}
    virtual const FastTransport* fast_path() const { return nullptr; }
    virtual Flows* flows() { return nullptr; }
    /// Throws RunError if the state makes it meaningless. Collective.
    virtual void inspect(const MeshState& /*state*/) {}
    /// Adds what it does to a small wave on a uniform state, laid out like the derivatives.
    virtual void add_wave_response(const Wave& /*wave*/,
                                   std::span<std::complex<double>> /*matrix*/) const {}
    /// The part of it that is plain diffusion.
    virtual double diffusivity(int /*species*/) const { return 0; }
    /// Whether it can lift a maximum or lower a minimum, as a flow that converges does.
    virtual bool concentrates() const { return true; }
    /// Whether it moves this species at all.
    virtual bool moves(int species) const { return diffusivity(species) > 0; }
    /// Whether it can take from a species where there is none.
    virtual bool may_change_sign(int /*species*/) const { return false; }
    /// Whether the species must diffuse into or out of the boundary to balance it.
    virtual bool acts_on_boundary(int /*species*/) const { return false; }

    // Noise. Both are collective.

    /// `sizes` are the species' own.
    virtual NoiseRates noise_rates(const MeshState& /*state*/, std::span<const double> /*sizes*/) {
        return {};
    }
    /// `values` are those of the state. Where they are sparse, it adds the step's noise at once.
    virtual void draw_noise(const MeshState& /*state*/, const NoiseStep& /*step*/,
                            SpeciesColumns& /*values*/) {}
};

}  // namespace morphogen
