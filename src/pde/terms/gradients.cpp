// Gradients within a rate, such as dx(u). The source itself evaluates them. This term only tells
// the steppers and the Turing analysis how they couple a node to its neighbours.

#include "pde/terms/edge_term.hpp"

namespace morphogen {
namespace {

class Gradients : public Term, public Flows {
public:
    explicit Gradients(std::shared_ptr<const Formulas> rates) : rates_(std::move(rates)) {
        const Symbols& symbols = rates_->symbols();
        for (int number = 0; number < std::ssize(symbols.fields()); ++number) {
            const DerivedField& field = symbols.fields()[number];
            if (field.kind != DerivedField::Kind::gradient) {
                continue;
            }
            const Formulas argument(symbols, {{}}, {field.argument});
            for (int species = 0; species < symbols.species_count(); ++species) {
                if (argument.uses_species(species)) {
                    links_.emplace_back(field, species, *rates_, symbols.first_field() + number,
                                        argument);
                }
            }
        }
    }

    bool transports(const Domain& /*domain*/) const override { return true; }
    bool moves(int species) const override {
        return Formulas(rates_->symbols(), {{}}, {rates_->roots()[species]})
            .uses(DerivedField::Kind::gradient);
    }
    Flows* flows() override { return this; }
    void add_flows(const MeshState& /*state*/, SpeciesColumns& /*rates*/) override {}

    void add_couplings(const MeshState& state, std::vector<Coupling>& couplings) override {
        storage_.clear();
        for (Link& link : links_) {
            const SpeciesColumns& outer = link.of_rates.at_nodes(state);
            const double* inner = link.of_argument.at_nodes(state)[0];
            for (int species = 0; species < outer.count(); ++species) {
                if (link.reaches[species]) {
                    couplings.push_back(
                        {.species = species,
                         .by_species = link.species,
                         .factor = state.domain->mass_factor() / state.domain->scale(),
                         .entries = entries_for(*state.domain, link.field, outer[species], inner)});
                }
            }
        }
    }

    void add_wave_response(const Wave& wave,
                           std::span<std::complex<double>> matrix) const override {
        const int count = rates_->species_count();
        for (int entry = 0; entry < count * count; ++entry) {
            matrix[entry] += wave.response_to_gradients(*rates_, entry % count, entry / count);
        }
    }

private:
    /// The chain from one species, through one gradient, to the rates.
    struct Link {
        Link(const DerivedField& field, int species, const Formulas& rates, int variable,
             const Formulas& argument)
            : field(field),
              species(species),
              of_rates(rates, variable),
              of_argument(argument, species) {
            const std::vector<bool> depends = rates.graph().depending_on(variable, variable + 1);
            for (const NodeId root : rates.roots()) {
                reaches.push_back(depends[root]);
            }
        }

        DerivedField field;
        int species;
        MeshFormulas of_rates;
        MeshFormulas of_argument;
        std::vector<bool> reaches;  ///< for each rate
    };

    std::span<const double> entries_for(Domain& domain, const DerivedField& field,
                                        const double* outer, const double* inner) {
        const Operators& operators = domain.operators();
        const DualMesh& dual = domain.dual(field.place);
        std::vector<double>& entries = storage_.fresh_entries(operators);
        for (std::size_t edge = 0; edge < dual.edges.size(); ++edge) {
            const auto [first, second] = dual.edges[edge];
            const auto [ahead, back] = dual.slots[edge];
            const double at_first =
                operators.node_sizes[first] * outer[first] * dual.slopes[edge][0][field.which];
            entries[ahead] += at_first * inner[second];
            entries[operators.sparsity.diagonals[first]] -= at_first * inner[first];
            if (back >= 0) {
                const double at_second = operators.node_sizes[second] * outer[second] *
                                         dual.slopes[edge][1][field.which];
                entries[operators.sparsity.diagonals[second]] += at_second * inner[second];
                entries[back] -= at_second * inner[first];
            }
        }
        return entries;
    }

    std::shared_ptr<const Formulas> rates_;
    std::deque<Link> links_;
    EdgeCouplings storage_;
};

}  // namespace

TermFactory gradient_term(std::shared_ptr<const Formulas> rates) {
    return [rates = std::move(rates)] { return std::make_unique<Gradients>(rates); };
}

}  // namespace morphogen
