#include "kinetics/uniform_state.hpp"

#include <cmath>

#include "core/expression/derivative.hpp"

namespace morphogen {

using Kind = DerivedField::Kind;

std::vector<double> uniform_variables(const Symbols& symbols, const Surroundings& surroundings,
                                      std::span<const double> species) {
    std::vector<double> variables(species.begin(), species.end());
    variables.resize(symbols.first_field());
    std::vector<double> values;
    for (const DerivedField& field : symbols.fields()) {
        double value = 0;
        if (field.kind == Kind::data && field.which < std::ssize(surroundings.data_means)) {
            value = surroundings.data_means[field.which];
        } else if (field.kind == Kind::mean || field.kind == Kind::integral) {
            symbols.graph().evaluate(variables, values);
            const bool has_size =
                field.kind == Kind::integral && surroundings.sizes.contains(field.place);
            value = values[field.argument] * (has_size ? surroundings.sizes.at(field.place) : 1);
        }
        variables.push_back(value);
    }
    return variables;
}

double Wave::value(const Formulas& formulas, int result) const {
    std::vector<double> values;
    formulas.graph().evaluate(variables_, values);
    return values[formulas.roots()[result]];
}

const std::vector<double>& Wave::slopes(const Formulas& formulas, NodeId node) const {
    std::vector<double>& slopes = known_slopes_[{&formulas, node}];
    if (slopes.empty()) {
        Graph graph = formulas.graph();
        std::vector<double> values;
        for (int variable = 0; variable < formulas.variable_count(); ++variable) {
            const NodeId slope = differentiate(graph, {&node, 1}, variable)[0];
            graph.evaluate(variables_, values);
            slopes.push_back(std::isfinite(values[slope]) ? values[slope] : 0);
        }
    }
    return slopes;
}

/// A wave leaves means and integrals as they are.
std::complex<double> Wave::through_gradients(const Formulas& formulas, NodeId node,
                                             int species) const {
    const Symbols& symbols = formulas.symbols();
    std::complex<double> sum;
    for (int number = 0; number < std::ssize(symbols.fields()); ++number) {
        const DerivedField& field = symbols.fields()[number];
        const double slope = slopes(formulas, node)[symbols.first_field() + number];
        if (field.kind == Kind::gradient && slope != 0) {
            sum += slope * std::complex(0.0, k[field.which]) *
                   (slopes(formulas, field.argument)[species] +
                    through_gradients(formulas, field.argument, species));
        }
    }
    return sum;
}

std::complex<double> Wave::response_to_gradients(const Formulas& formulas, int result,
                                                 int species) const {
    return through_gradients(formulas, formulas.roots()[result], species);
}

std::complex<double> Wave::response(const Formulas& formulas, int result, int species) const {
    return slopes(formulas, formulas.roots()[result])[species] +
           response_to_gradients(formulas, result, species);
}

}  // namespace morphogen
