// sigma dW/dt, with W white in space and time. During a step of length dt it is a steady source of
// variance sigma^2 / (dt times the node's size). Sigma is taken at the step's start, which is Ito's
// sense.

#include "core/random.hpp"
#include "pde/derived_fields.hpp"
#include "pde/terms/term_list.hpp"

namespace morphogen {
namespace {

/// A draw that is never negative, with a mean of 1 and the given variance (Andersen 2008). Clipping
/// a normal one would feed the empty tail of a front, and make it race ahead.
double positive_draw(double variance, Random& random) {
    if (variance <= 1.5) {
        const double ratio = 2 / variance;
        const double offset_squared = ratio - 1 + std::sqrt(ratio * (ratio - 1));
        return std::pow(std::sqrt(offset_squared) + random.normal(), 2) / (1 + offset_squared);
    }
    const double survival = 2 / (1 + variance);
    return random.chance(survival) ? -std::log(1 - random.uniform()) / survival : 0;
}

class Fluctuation : public Term, public Flows {
public:
    Fluctuation(int species, std::shared_ptr<const Formulas> typed, int variable)
        : species_(species),
          home_(typed->symbols().homes[species]),
          field_(variable - typed->symbols().first_field()),
          typed_(std::move(typed)),
          strength_(*typed_) {}

    const Formulas* formulas() const override { return typed_.get(); }
    bool transports(const Domain& /*domain*/) const override { return true; }
    bool may_change_sign(int species) const override {
        return species == species_ && !typed_->vanish_with(species);
    }
    Flows* flows() override { return this; }

    void add_flows(const MeshState& state, SpeciesColumns& rates) override {
        const double* drawn = state.domain->fields[field_];
        std::transform(drawn, drawn + state.domain->mesh().owned_nodes, rates[species_],
                       rates[species_], std::plus());
    }

    /// The slope of sigma is taken over a tenth of the species' size, since a root has none at
    /// zero.
    NoiseRates noise_rates(const MeshState& state, std::span<const double> sizes) override {
        if (!typed_->uses_species(species_)) {
            return {};
        }
        const int nodes = state.domain->mesh().owned_nodes;
        const double nudge = sizes[species_] / 10;
        const double* strengths = strength_.at_nodes(state)[0];
        const std::vector<double> before(strengths, strengths + nodes);
        SpeciesColumns raised = *state.values;
        std::for_each_n(raised[species_], nodes, [&](double& value) { value += nudge; });
        MeshState nudged = state;
        nudged.values = &raised;
        strengths = strength_.at_nodes(nudged)[0];
        const std::vector<double> per_size = per_present_size(*state.domain);
        std::array<double, 2> fastest{};
        for (int node = 0; node < nodes; ++node) {
            const double slope = (strengths[node] - before[node]) / nudge;
            const double share = share_of_value(state, node, before[node]);
            fastest = {
                std::max(fastest[0], slope * slope * per_size[node]),
                std::max(fastest[1], per_size[node] > 0 ? share * share * per_size[node] : 0)};
        }
        state.domain->mesh().ranks.max_each<double>(fastest);
        return {fastest[0], fastest[1]};
    }

    void draw_noise(const MeshState& state, const NoiseStep& step,
                    SpeciesColumns& values) override {
        const Mesh& mesh = state.domain->mesh();
        double* drawn = state.domain->fields[field_];
        std::fill_n(drawn, mesh.owned_nodes, 0);
        if (std::isinf(step.length)) {
            return;
        }
        const double* strengths = strength_.at_nodes(state)[0];
        const std::vector<double> per_size = per_present_size(*state.domain);
        for (int node = 0; node < mesh.owned_nodes; ++node) {
            if (per_size[node] > 0 && strengths[node] != 0) {
                Random random(step.seed, Purpose("fluctuation"),
                              mesh.node_ids[node] * typed_->species_count() + species_,
                              step.number);
                const double variance = std::pow(share_of_value(state, node, strengths[node]), 2) *
                                        per_size[node] * step.length;
                if (variance > sparse_variance && state.is_fixed[species_][node] == 0) {
                    values[species_][node] *= positive_draw(variance, random);
                } else {
                    drawn[node] =
                        strengths[node] * std::sqrt(per_size[node] / step.length) * random.normal();
                }
            }
        }
    }

private:
    /// It is 0 for a species that may have either sign.
    double share_of_value(const MeshState& state, int node, double strength) const {
        const double value = state.column(species_)[node];
        return state.is_never_negative(species_) && value > 0 ? strength / value : 0;
    }

    /// For each own node; 0 where the species does not live.
    std::vector<double> per_present_size(Domain& domain) const {
        std::vector<double> result =
            home_ == inside ? domain.operators().node_sizes : domain.dual(home_).sizes;
        const double factor = size_factor(domain, home_);
        for (double& size : result) {
            size = size > 0 ? 1 / (factor * size) : 0;
        }
        return result;
    }

    int species_;
    int home_;
    int field_;
    std::shared_ptr<const Formulas> typed_;
    MeshFormulas strength_;
};

}  // namespace

void read_fluctuation(const TermInput& input, EquationBuilder& builder) {
    Symbols& symbols = builder.symbols();
    for (int species = 0; species < std::ssize(input.tables); ++species) {
        const Section& table = input.tables[species];
        const auto typed =
            table.optional_expression("fluctuation", symbols.names(), "",
                                      "Noise that is white in space and time, and of this "
                                      "strength, is added to the rate. It is "
                                      "meant in Ito's sense.");
        if (!typed || (typed->is_constant() && (*typed)({}) == 0)) {
            continue;
        }
        table.require(!builder.equations().is_algebraic[species], "fluctuation",
                      "an algebraic species has no rate of change to add noise to");
        const NodeId drawn = symbols.add(DerivedField{DerivedField::Kind::noise, species});
        builder.add([species, strength = builder.formulas_for(species, {*typed}),
                     variable = symbols.graph()[drawn].variable] {
            return std::make_unique<Fluctuation>(species, strength, variable);
        });
    }
}

}  // namespace morphogen
