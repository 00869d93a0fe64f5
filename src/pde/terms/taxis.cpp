// -div(chi u grad v): a species climbs the gradient of another, as cells do in chemotaxis.

#include "pde/terms/drift.hpp"

namespace morphogen {
namespace {

class Taxis : public Drift {
public:
    Taxis(const GradientResponse& response, bool is_algebraic)
        : Drift(response.species, response.coefficient, is_algebraic), target_(response.target) {}

    void add_couplings(const MeshState& state, std::vector<Coupling>& couplings) override {
        Drift::add_couplings(state, couplings);
        const DualMesh& dual = dual_of(state);
        const double* sensitivities = coefficients_.on_edges(state, dual)[0];
        const auto by_target = [&](std::size_t edge) {
            const double conductance = dual.weights[edge] * sensitivities[edge] * carried_[edge];
            return Pair{-conductance, conductance};
        };
        if (target_ < typed_->species_count()) {
            couplings_.add(
                {.species = species_, .by_species = target_, .is_symmetric = target_ == species_},
                *state.domain, dual, by_target, couplings);
        }
    }

    void add_wave_response(const Wave& wave,
                           std::span<std::complex<double>> matrix) const override {
        if (target_ < typed_->species_count()) {
            entry_for(target_, matrix) +=
                squared(wave.k) * wave.value(*typed_, 0) * wave.value(species_);
        }
    }

private:
    void find_speeds(const MeshState& state) override {
        const DualMesh& dual = dual_of(state);
        const double* target = state.column(target_);
        const double* sensitivities = coefficients_.on_edges(state, dual)[0];
        speeds_.resize(dual.edges.size());
        for (std::size_t edge = 0; edge < dual.edges.size(); ++edge) {
            const auto [first, second] = dual.edges[edge];
            speeds_[edge] =
                dual.weights[edge] * sensitivities[edge] * (target[second] - target[first]);
        }
    }

    double speed_per_coefficient(const MeshState& state, const DualMesh& dual, std::size_t edge,
                                 int /*result*/) const override {
        const double* target = state.column(target_);
        return dual.weights[edge] *
               (target[dual.edges[edge].second] - target[dual.edges[edge].first]);
    }

    int target_;
};

}  // namespace

void read_taxis(const TermInput& input, EquationBuilder& builder) {
    for (const GradientResponse& response :
         read_responses(input, builder, "taxis", "length^2/time per concentration",
                        "The species climbs the gradients of others (chemotaxis). Its velocity is "
                        "each coefficient "
                        "times that gradient, and a negative coefficient makes it flee.",
                        "[species.u.taxis]\n"
                        "v = 0.5")) {
        const bool is_algebraic = builder.equations().is_algebraic[response.species];
        builder.add([=] { return std::make_unique<Taxis>(response, is_algebraic); });
    }
}

}  // namespace morphogen
