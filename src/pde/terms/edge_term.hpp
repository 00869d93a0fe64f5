#pragma once

#include <deque>
#include <memory>

#include "pde/mesh_formulas.hpp"
#include "pde/terms/term_list.hpp"

namespace morphogen {

/// Writes the derivatives of the flows along edges as couplings. Each flow leaves one node and
/// enters the other, so these conserve amounts as exactly as the flows do.
class EdgeCouplings {
public:
    /// Gives up all that were written before.
    void clear() { used_ = 0; }

    /// `derivatives(edge)` gives those of the edge's flow, by the value of `coupling.by_species` at
    /// its first and its second node.
    template <class Derivatives>
    void add(Coupling coupling, Domain& domain, const DualMesh& dual,
             const Derivatives& derivatives, std::vector<Coupling>& couplings) {
        const Operators& operators = domain.operators();
        std::vector<double>& entries = fresh_entries(operators);
        for (std::size_t edge = 0; edge < dual.edges.size(); ++edge) {
            const auto [first, second] = dual.edges[edge];
            const auto [ahead, back] = dual.slots[edge];
            const auto [by_first, by_second] = derivatives(edge);
            const double of_first = operators.node_sizes[first] * dual.per_size[first];
            entries[operators.sparsity.diagonals[first]] -= of_first * by_first;
            entries[ahead] -= of_first * by_second;
            if (back >= 0) {
                const double of_second = operators.node_sizes[second] * dual.per_size[second];
                entries[back] += of_second * by_first;
                entries[operators.sparsity.diagonals[second]] += of_second * by_second;
            }
        }
        coupling.factor = domain.stiffness_factor();
        coupling.entries = entries;
        couplings.push_back(coupling);
    }

    /// Zeros, one for each slot, which last until `clear`.
    std::vector<double>& fresh_entries(const Operators& operators);

private:
    std::deque<std::vector<double>> entries_;
    std::size_t used_ = 0;
};

/// A term that moves one species along the edges of its dual mesh, at a rate that typed
/// coefficients set. A flow runs from an edge's first node to its second, and is what it would be
/// had the domain not been scaled by uniform growth, times that scale squared.
class EdgeTerm : public Term, public Flows {
public:
    EdgeTerm(int species, std::shared_ptr<const Formulas> typed);

    const Formulas* formulas() const override { return typed_.get(); }
    bool transports(const Domain& /*domain*/) const override { return true; }
    bool moves(int species) const override { return species == species_; }
    Flows* flows() override { return this; }

protected:
    using Pair = std::array<double, 2>;

    const DualMesh& dual_of(const MeshState& state) const {
        return state.domain->dual(typed_->symbols().homes[species_]);
    }
    /// The entry in this species' row.
    std::complex<double>& entry_for(int by_species, std::span<std::complex<double>> matrix) const {
        return matrix[by_species * typed_->species_count() + species_];
    }
    /// Throws InputError unless there is a coefficient for each axis of the domain.
    void require_one_for_each_axis(Domain& domain) const;

    /// Adds to `rates` what `flow(edge)` does.
    template <class Flow>
    void add_edge_flows(const MeshState& state, const Flow& flow, SpeciesColumns& rates) {
        const DualMesh& dual = dual_of(state);
        gains_.assign(dual.sizes.size(), 0);
        for (std::size_t edge = 0; edge < dual.edges.size(); ++edge) {
            const double amount = flow(edge);
            gains_[dual.edges[edge].first] -= amount;
            gains_[dual.edges[edge].second] += amount;
        }
        add_gains(state, rates);
    }

    /// Adds the couplings that come from the coefficients' dependence on the species.
    /// `sensitivity(edge, result)` is the derivative of an edge's flow by that coefficient.
    template <class Sensitivity>
    void add_coefficient_couplings(const MeshState& state, const Sensitivity& sensitivity,
                                   std::vector<Coupling>& couplings) {
        const DualMesh& dual = dual_of(state);
        for (auto& [by_species, slopes] : slopes_) {
            const SpeciesColumns& at_nodes = slopes->at_nodes(state);
            const auto derivatives = [&](std::size_t edge) {
                Pair sums{};
                for (int result = 0; result < at_nodes.count(); ++result) {
                    const double half = sensitivity(edge, result) / 2;
                    sums[0] += half * at_nodes[result][dual.edges[edge].first];
                    sums[1] += half * at_nodes[result][dual.edges[edge].second];
                }
                return sums;
            };
            couplings_.add({.species = species_, .by_species = by_species}, *state.domain, dual,
                           derivatives, couplings);
        }
    }

    /// The coefficients' derivatives by the species itself, at the nodes. Null if they are 0.
    const SpeciesColumns* own_slopes(const MeshState& state);

    int species_;
    std::shared_ptr<const Formulas> typed_;
    MeshFormulas coefficients_;
    EdgeCouplings couplings_;

private:
    void add_gains(const MeshState& state, SpeciesColumns& rates) const;

    /// Of the coefficients, by each species on which they depend.
    std::vector<std::pair<int, std::unique_ptr<MeshFormulas>>> slopes_;
    std::vector<double> gains_;
};

/// A coefficient, and the species or data field whose gradient it multiplies.
struct GradientResponse {
    int species;
    int target;  ///< among the variables of Symbols
    std::shared_ptr<const Formulas> coefficient;
};

/// Reads each species' table `key`, whose keys name targets.
std::vector<GradientResponse> read_responses(const TermInput& input, EquationBuilder& builder,
                                             std::string_view key, std::string_view unit,
                                             std::string_view meaning, std::string_view example);

}  // namespace morphogen
