// A node that moves through tissue at rest sees the change (its velocity) . grad u.

#include <cmath>

#include "pde/terms/term_list.hpp"

namespace morphogen {
namespace {

class MeshAdvection : public Term {
public:
    explicit MeshAdvection(std::vector<bool> is_algebraic)
        : is_algebraic_(std::move(is_algebraic)) {}

    bool transports(const Domain& domain) const override { return domain.growth().advects(); }
    bool concentrates() const override { return false; }

    void add_couplings(const MeshState& state, std::vector<Coupling>& couplings) override {
        const Domain& domain = *state.domain;
        upwinded_.resize(state.diffusivities.size());
        for (int species = 0; species < std::ssize(upwinded_); ++species) {
            if (is_algebraic_[species]) {
                continue;
            }
            const bool upwinds = !state.bounds.empty() && outruns_diffusion(state, species);
            couplings.push_back({.species = species,
                                 .by_species = species,
                                 .factor = domain.advection_factor(),
                                 .entries = upwinds ? upwinded(state, species)
                                                    : domain.operators().mesh_advection});
        }
    }

private:
    /// A node's Peclet number is its advection over its diffusion. This leaves out their factors.
    static double bare_peclet(const Operators& operators, int node) {
        const Sparsity& sparsity = operators.sparsity;
        double advection = 0;
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            advection += std::abs(operators.mesh_advection[slot]);
        }
        return advection / operators.stiffness[sparsity.diagonals[node]];
    }

    /// The bare Peclet number at which the true one is 1.
    static double critical_peclet(const MeshState& state, int species) {
        return state.diffusivities[species] * state.domain->stiffness_factor() /
               std::abs(state.domain->advection_factor());
    }

    bool outruns_diffusion(const MeshState& state, int species) {
        const Domain& domain = *state.domain;
        if (std::exchange(assemblies_, domain.assemblies()) != domain.assemblies()) {
            largest_peclet_ = 0;
            for (int node = 0; node < domain.mesh().owned_nodes; ++node) {
                largest_peclet_ = std::max(largest_peclet_, bare_peclet(domain.operators(), node));
            }
            largest_peclet_ = domain.mesh().ranks.max(largest_peclet_);
        }
        return largest_peclet_ > critical_peclet(state, species);
    }

    /// How much of full upwinding each node needs: all at an extremum that diffusion cannot smooth,
    /// and none where the values run straight.
    std::vector<double> upwind_shares(const MeshState& state, int species) const {
        const Operators& operators = state.domain->operators();
        const Sparsity& sparsity = operators.sparsity;
        const double* values = (*state.values)[species];
        const double critical = critical_peclet(state, species);
        std::vector<double> shares(operators.mesh.node_count());
        for (int node = 0; node < operators.mesh.owned_nodes; ++node) {
            double sum = 0;
            double sum_of_sizes = 0;
            for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1];
                 ++slot) {
                const double flow =
                    operators.stiffness[slot] * (values[sparsity.columns[slot]] - values[node]);
                sum += flow;
                sum_of_sizes += std::abs(flow);
            }
            const double peclet = bare_peclet(operators, node);
            if (sum != 0 && peclet > critical && state.is_fixed[species][node] == 0) {
                shares[node] =
                    (1 - critical / peclet) * (sum / sum_of_sizes) * (sum / sum_of_sizes);
            }
        }
        state.domain->ghosts().update(shares);
        return shares;
    }

    std::span<const double> upwinded(const MeshState& state, int species) {
        const Operators& operators = state.domain->operators();
        const Sparsity& sparsity = operators.sparsity;
        const std::vector<double> shares = upwind_shares(state, species);
        const double direction = state.domain->advection_factor() > 0 ? 1 : -1;
        std::vector<double>& entries = upwinded_[species];
        entries = operators.mesh_advection;
        for (int node = 0; node < operators.mesh.owned_nodes; ++node) {
            for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1];
                 ++slot) {
                const double share = std::max(shares[node], shares[sparsity.columns[slot]]);
                const double smoothing =
                    direction * share * std::abs(operators.mesh_advection[slot]);
                entries[slot] += smoothing;
                entries[sparsity.diagonals[node]] -= smoothing;
            }
        }
        return entries;
    }

    std::vector<bool> is_algebraic_;
    std::int64_t assemblies_ = -1;  ///< when `largest_peclet_` was found
    double largest_peclet_ = 0;
    std::vector<std::vector<double>> upwinded_;
};

}  // namespace

void read_mesh_advection(const TermInput& /*input*/, EquationBuilder& builder) {
    builder.add([is_algebraic = builder.equations().is_algebraic] {
        return std::make_unique<MeshAdvection>(is_algebraic);
    });
}

}  // namespace morphogen
