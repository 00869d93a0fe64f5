// div(D grad u), where D is an expression, differs by axis, or belongs to a species on the
// boundary.

#include <fmt/format.h>

#include "core/error.hpp"
#include "pde/dirichlet.hpp"
#include "pde/terms/edge_term.hpp"

namespace morphogen {
namespace {

class VariableDiffusion : public EdgeTerm {
public:
    VariableDiffusion(int species, std::shared_ptr<const Formulas> typed, bool may_be_negative)
        : EdgeTerm(species, std::move(typed)),
          count_(static_cast<int>(typed_->roots().size())),
          lowest_(may_be_negative && can_be_negative() ? -INFINITY : 0) {}

    bool may_change_sign(int species) const override { return species == species_ && lowest_ < 0; }

    void require_fit(Domain& domain) const override {
        if (count_ > 1) {
            require_one_for_each_axis(domain);
        }
    }

    void add_flows(const MeshState& state, SpeciesColumns& rates) override {
        find_conductances(state);
        const DualMesh& dual = dual_of(state);
        const double* values = state.column(species_);
        const auto flow = [&](std::size_t edge) {
            return conductances_[edge] *
                   (values[dual.edges[edge].first] - values[dual.edges[edge].second]);
        };
        add_edge_flows(state, flow, rates);
    }

    void add_couplings(const MeshState& state, std::vector<Coupling>& couplings) override {
        find_conductances(state);
        const DualMesh& dual = dual_of(state);
        const double* values = state.column(species_);
        couplings_.clear();
        couplings_.add(
            {.species = species_, .by_species = species_, .is_symmetric = true}, *state.domain,
            dual,
            [&](std::size_t edge) {
                return Pair{conductances_[edge], -conductances_[edge]};
            },
            couplings);
        const auto sensitivity = [&](std::size_t edge, int result) {
            return weight_of(dual, edge, result) *
                   (values[dual.edges[edge].first] - values[dual.edges[edge].second]);
        };
        add_coefficient_couplings(state, sensitivity, couplings);
    }

    void add_wave_response(const Wave& wave,
                           std::span<std::complex<double>> matrix) const override {
        for (int axis = 0; axis < 3; ++axis) {
            if (count_ == 1 || axis < count_) {
                entry_for(species_, matrix) -=
                    wave.k[axis] * wave.k[axis] * wave.value(*typed_, count_ == 1 ? 0 : axis);
            }
        }
    }

    /// A coefficient may dip below 0 by the error of a step, and then counts as 0.
    void inspect(const MeshState& state) override {
        const Domain& domain = *state.domain;
        const std::vector<double>& sizes = dual_of(state).sizes;
        const SpeciesColumns& at_nodes = coefficients_.at_nodes(state);
        for (int result = 0; lowest_ == 0 && result < count_; ++result) {
            double highest = 0;
            int lowest = -1;
            for (int node = 0; node < domain.mesh().owned_nodes; ++node) {
                const double value = sizes[node] > 0 ? at_nodes[result][node] : 0;
                highest = std::max(highest, value);
                lowest = value < (lowest < 0 ? 0 : at_nodes[result][lowest]) ? node : lowest;
            }
            highest = domain.mesh().ranks.max(highest);
            domain.mesh().ranks.together([&] {
                if (lowest >= 0 && at_nodes[result][lowest] < -0.01 * highest) {
                    throw RunError(fmt::format(
                        "{}: \"{}\" is {:.3g} at t = {:.6g}, {}; diffusion that runs backwards has "
                        "no solution",
                        typed_->result(result).origin(), typed_->result(result).text(),
                        at_nodes[result][lowest], state.time, describe_place(domain, lowest)));
                }
            });
        }
    }

private:
    bool can_be_negative() const {
        std::vector<Interval> variables(typed_->variable_count(), {-INFINITY, INFINITY});
        std::fill_n(variables.begin(), typed_->species_count() + 1, Interval{0, INFINITY});
        std::vector<Interval> values;
        enclose(typed_->graph(), variables, values);
        return std::ranges::any_of(typed_->roots(),
                                   [&](NodeId root) { return values[root].low < 0; });
    }

    double weight_of(const DualMesh& dual, std::size_t edge, int result) const {
        return count_ == 1 ? dual.weights[edge] : dual.axis_weights[edge][result];
    }

    /// Obtuse cells, and axes that the mesh does not follow, make some negative. Those are cut down
    /// where they would drain a node that is nearly empty.
    void find_conductances(const MeshState& state) {
        const DualMesh& dual = dual_of(state);
        const SpeciesColumns& diffusivities = coefficients_.on_edges(state, dual);
        conductances_.assign(dual.edges.size(), 0);
        for (int result = 0; result < count_; ++result) {
            for (std::size_t edge = 0; edge < dual.edges.size(); ++edge) {
                conductances_[edge] +=
                    weight_of(dual, edge, result) * std::max(diffusivities[result][edge], lowest_);
            }
        }
        const double* values = state.column(species_);
        for (std::size_t edge = 0; state.is_never_negative(species_) && edge < dual.edges.size();
             ++edge) {
            if (conductances_[edge] < 0) {
                const auto [low, high] =
                    std::minmax(values[dual.edges[edge].first], values[dual.edges[edge].second]);
                conductances_[edge] *=
                    high > 3 * low && high > low ? 2 * std::max(low, 0.0) / (high - low) : 1;
            }
        }
    }

    int count_;  ///< 1, or one for each axis
    double lowest_;
    std::vector<double> conductances_;
};

}  // namespace

TermFactory variable_diffusion_term(int species, std::shared_ptr<const Formulas> diffusivities,
                                    bool may_be_negative) {
    return [=, typed = std::move(diffusivities)] {
        return std::make_unique<VariableDiffusion>(species, typed, may_be_negative);
    };
}

}  // namespace morphogen
