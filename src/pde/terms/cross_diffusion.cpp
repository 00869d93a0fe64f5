// div(C grad v): a species flows down the gradient of another.

#include "pde/terms/edge_term.hpp"

namespace morphogen {
namespace {

class CrossDiffusion : public EdgeTerm {
public:
    explicit CrossDiffusion(const GradientResponse& response)
        : EdgeTerm(response.species, response.coefficient),
          target_(response.target),
          keeps_sign_(typed_->vanish_with(species_)) {}

    bool may_change_sign(int species) const override { return species == species_ && !keeps_sign_; }

    void add_flows(const MeshState& state, SpeciesColumns& rates) override {
        find_conductances(state);
        const DualMesh& dual = dual_of(state);
        const double* target = state.column(target_);
        add_edge_flows(
            state,
            [&](std::size_t edge) { return conductances_[edge] * fall_of(target, dual, edge); },
            rates);
    }

    void add_couplings(const MeshState& state, std::vector<Coupling>& couplings) override {
        find_conductances(state);
        const DualMesh& dual = dual_of(state);
        const double* target = state.column(target_);
        couplings_.clear();
        if (target_ < typed_->species_count()) {
            couplings_.add(
                {.species = species_, .by_species = target_, .is_symmetric = target_ == species_},
                *state.domain, dual,
                [&](std::size_t edge) {
                    return Pair{conductances_[edge], -conductances_[edge]};
                },
                couplings);
        }
        add_coefficient_couplings(
            state,
            [&](std::size_t edge, int) { return dual.weights[edge] * fall_of(target, dual, edge); },
            couplings);
    }

    void add_wave_response(const Wave& wave,
                           std::span<std::complex<double>> matrix) const override {
        if (target_ < typed_->species_count()) {
            entry_for(target_, matrix) -= squared(wave.k) * wave.value(*typed_, 0);
        }
    }

private:
    static double fall_of(const double* values, const DualMesh& dual, std::size_t edge) {
        return values[dual.edges[edge].first] - values[dual.edges[edge].second];
    }

    /// An edge's coefficient is at most twice that of the node which it drains, so that a
    /// coefficient which vanishes with the species never takes from an empty node.
    void find_conductances(const MeshState& state) {
        const DualMesh& dual = dual_of(state);
        const double* on_edges = coefficients_.on_edges(state, dual)[0];
        conductances_.resize(dual.edges.size());
        std::ranges::transform(dual.weights, std::span(on_edges, dual.edges.size()),
                               conductances_.begin(), std::multiplies());
        if (!keeps_sign_ || !state.is_never_negative(species_)) {
            return;
        }
        const double* at_nodes = coefficients_.at_nodes(state)[0];
        const double* target = state.column(target_);
        for (std::size_t edge = 0; edge < dual.edges.size(); ++edge) {
            const auto [first, second] = dual.edges[edge];
            const int drained =
                conductances_[edge] * fall_of(target, dual, edge) > 0 ? first : second;
            const double most = 2 * std::abs(dual.weights[edge] * at_nodes[drained]);
            conductances_[edge] = std::clamp(conductances_[edge], -most, most);
        }
    }

    int target_;
    bool keeps_sign_;
    std::vector<double> conductances_;
};

}  // namespace

void read_cross_diffusion(const TermInput& input, EquationBuilder& builder) {
    for (const GradientResponse& response :
         read_responses(input, builder, "cross_diffusion", "length^2/time",
                        "The species also flows down the gradients of others (cross-diffusion). "
                        "Its flux is minus "
                        "each coefficient times that gradient.",
                        "[species.v.cross_diffusion]\n"
                        "u = \"0.1*v\"")) {
        builder.add([=] { return std::make_unique<CrossDiffusion>(response); });
    }
}

}  // namespace morphogen
