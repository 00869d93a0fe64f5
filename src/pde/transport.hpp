#pragma once

#include "pde/derived_fields.hpp"
#include "pde/equations.hpp"

namespace morphogen {

/// The sum of all terms' transport on one mesh, with lumped mass.
class Transport {
public:
    /// `domain` must outlive this. Collective.
    Transport(const Equations& equations, Domain& domain);

    int species_count() const { return static_cast<int>(diffusivities_.size()); }
    Domain& domain() const { return *state_.domain; }
    /// For SpeciesColumns of all species.
    const Ghosts& ghosts() const { return ghosts_; }
    double diffusivity(int species) const { return diffusivities_[species]; }
    /// Whether the mass correction applies to a species.
    bool corrects(int species) const { return is_corrected_[species]; }
    bool has_flows() const { return !flows_.empty(); }
    /// Whether any term can lift a maximum or lower a minimum.
    bool concentrates() const;

    /// `mask` is as DirichletConditions gives it. Collective.
    void fix(std::span<const std::uint8_t> mask);
    std::span<const std::uint8_t> is_fixed(int species) const { return is_fixed_[species]; }
    /// Zeroes the fixed nodes in a column that starts at the block.
    void clear_fixed(int species, NodeBlock block, double* column) const;

    /// Says which state the next calls are about. It must stay as it is, but for its ghosts.
    void look_at(double time, const SpeciesColumns& values, std::span<const Interval> bounds);

    /// Whether `prepare` has anything to do. If not, the ghosts are needed only by `write`, and
    /// only in blocks that border on them.
    bool needs_preparing() const {
        return !plain_terms_.empty() || has_flows() || !derived_.empty();
    }
    /// This also renews the derived fields, which sources read. It needs the ghosts, and is
    /// collective, as are `couplings`, `speeds` and the noise.
    void prepare();
    /// Sets `rates`, whose columns start at the block, to the rate of change.
    void write(NodeBlock block, std::span<double* const> rates) const;

    /// Adds the transport that the mass correction does not apply to, and that `write` leaves out.
    void add_uncorrected(NodeBlock block, std::span<double* const> rates) const;

    /// The leading error of lumped mass is L+ of this. It is the mass correction times the rate of
    /// transport, cut down where it could push a neighbour past the bounds.
    void write_correction(int species, NodeBlock block, const double* rates, double* result) const;

    /// Zeroes the nodes that have no correction, in a column that starts at the block.
    void clear_uncorrected(int species, NodeBlock block, double* column) const;

    /// Adds `factor` times L+ of `corrections` to `sums`, which start at the block. A fixed node
    /// has no correction of its own, and counts as having its neighbour's.
    void add_spread(int species, NodeBlock block, double factor, const double* corrections,
                    double* sums) const;

    std::vector<Coupling> couplings();

    /// Bounds on the eigenvalues.
    struct Speeds {
        double total = 0;  ///< with the correction
        /// Of the waves that diffusion hardly damps. No explicit step can be longer than their
        /// period.
        double of_waves = 0;
    };
    /// `source_strengths` bound the sources' derivatives, laid out as in Term. Only flows need
    /// them.
    Speeds speeds(std::span<const double> source_strengths = {});

    /// The part of `prepare` that sources and noise need.
    void renew_fields() { derived_.update(state_); }

    // As in Term. The fields must be current.
    void inspect();
    NoiseRates noise_rates(std::span<const double> sizes);
    void draw_noise(const NoiseStep& step, SpeciesColumns& values);

private:
    void add_coupled(const Coupling& coupling, NodeBlock block, double* rates) const;
    double largest_row(const Coupling& coupling) const;
    void choose_corrected_nodes(const Equations& equations);
    std::vector<double> measure_couplings();

    std::vector<std::unique_ptr<Term>> terms_;  ///< those that transport
    std::vector<const FastTransport*> fast_paths_;
    std::vector<Term*> plain_terms_;  ///< those that have neither that nor flows
    std::vector<Flows*> flows_;
    SpeciesColumns corrected_flows_;
    SpeciesColumns uncorrected_flows_;  ///< without columns if there are none
    DerivedFields derived_;
    std::vector<bool> is_corrected_;
    std::vector<std::vector<int>> uncorrected_nodes_;  ///< own ones, in order
    std::vector<Coupling> plain_couplings_;
    std::vector<double> diffusivities_;
    Ghosts ghosts_;
    std::vector<std::vector<std::uint8_t>> is_fixed_;
    std::vector<std::vector<int>> fixed_nodes_;  ///< own ones, in order
    /// For each species, the own free nodes that have a fixed neighbour, each with its slot.
    std::vector<std::vector<std::pair<int, int>>> edges_to_fixed_;
    MeshState state_;
};

}  // namespace morphogen
