// The reactions: a rate for each species, which may depend on all species, time and position.

#include <optional>

#include "core/expression/derivative.hpp"
#include "core/expression/rounding.hpp"
#include "pde/terms/term_list.hpp"

namespace morphogen {
namespace {

class Reaction : public Term {
public:
    Reaction(std::shared_ptr<const Formulas> rates, int boundary_species)
        : rates_(std::move(rates)), boundary_species_(boundary_species) {}

    const Formulas* formulas() const override { return rates_.get(); }
    bool is_source() const override { return true; }
    bool acts_on_boundary(int species) const override { return species == boundary_species_; }

    void add_sources(const LocalState& state, std::span<double* const> rates) override {
        if (!sources_) {
            sources_ = program_that_adds(rates_->graph(), rates_->roots());
        }
        run(*sources_, state, rates);
    }

    void add_source_derivatives(const LocalState& state,
                                std::span<double* const> derivatives) override {
        if (!derivatives_) {
            Graph graph = rates_->graph();
            std::vector<NodeId> roots;
            for (int species = 0; species < rates_->species_count(); ++species) {
                std::ranges::copy(differentiate(graph, rates_->roots(), species),
                                  std::back_inserter(roots));
            }
            derivatives_ = program_that_adds(std::move(graph), roots);
        }
        run(*derivatives_, state, derivatives);
    }

    void add_rounding_errors(const LocalState& state, std::span<double* const> errors) override {
        if (!rounding_) {
            Graph graph = rates_->graph();
            const std::vector<NodeId> roots = rounding_errors(graph, rates_->roots());
            rounding_ = program_that_adds(std::move(graph), roots);
        }
        run(*rounding_, state, errors);
    }

private:
    /// Each result's earlier value is one more variable.
    Program program_that_adds(Graph graph, std::span<const NodeId> roots) const {
        std::vector<NodeId> sums;
        int variables = rates_->variable_count();
        for (const NodeId root : roots) {
            sums.push_back(graph.make(Operation::add, graph.variable(variables++), root));
        }
        return {graph, sums, variables, rates_->time_variable()};
    }

    void run(Program& program, const LocalState& state, std::span<double* const> sums) {
        columns_.resize(rates_->variable_count() + sums.size());
        std::ranges::copy(
            sums, std::copy_n(state.variables.begin(), rates_->variable_count(), columns_.begin()));
        program.run(columns_, state.time, sums, state.count);
    }

    std::shared_ptr<const Formulas> rates_;
    int boundary_species_;  ///< the one that it feeds through the boundary, or -1
    std::optional<Program> sources_;
    std::optional<Program> derivatives_;
    std::optional<Program> rounding_;
    std::vector<const double*> columns_;
};

}  // namespace

TermFactory source_term(std::shared_ptr<const Formulas> rates, int boundary_species) {
    return [rates = std::move(rates), boundary_species] {
        return std::make_unique<Reaction>(rates, boundary_species);
    };
}

void read_reaction(const TermInput& input, EquationBuilder& builder) {
    Symbols& symbols = builder.symbols();
    std::vector<NodeId> roots;
    for (int species = 0; species < std::ssize(input.rates); ++species) {
        const Expression& rate = input.rates[species];
        NodeId root = builder.equations().is_algebraic[species]
                          ? builder.formulas_for(species, {rate})->roots()[0]
                          : builder.add_for(species, rate);
        if (const int home = symbols.homes[species]; home != inside) {
            const NodeId is_home = symbols.add(DerivedField{DerivedField::Kind::exposure, 0, home});
            root =
                symbols.graph().make(Operation::select, is_home, root, symbols.graph().constant(0));
        }
        roots.push_back(root);
    }
    const auto rates = std::make_shared<Formulas>(symbols, input.rates, roots);
    builder.add(source_term(rates));
    if (rates->uses(DerivedField::Kind::gradient)) {
        builder.add(gradient_term(rates));
    }
}

}  // namespace morphogen
