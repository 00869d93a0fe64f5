// What crosses the boundary is a source at its nodes: the flux, times the node's share of the
// boundary over its share of the domain.

#include "pde/terms/term_list.hpp"

namespace morphogen {
namespace {

using Kind = DerivedField::Kind;
using Op = Operation;

/// Elsewhere the rate is not even looked at, and so need not be defined.
NodeId only_at(int place, NodeId is_open, NodeId rate, Symbols& symbols) {
    Graph& graph = symbols.graph();
    const NodeId exposure = symbols.add(DerivedField{Kind::exposure, 0, place});
    const NodeId zero = graph.constant(0);
    return graph.make(Op::select, exposure, graph.make(Op::select, is_open, rate, zero), zero);
}

}  // namespace

void add_influx(EquationBuilder& builder, int species, int place, const Expression& influx,
                NodeId is_open) {
    Symbols& symbols = builder.symbols();
    const NodeId flux = symbols.add(influx);
    const NodeId exposure = symbols.add(DerivedField{Kind::exposure, 0, place});
    const NodeId rate = symbols.graph().make(Op::multiply, flux, exposure);
    builder.add_source(species, influx, only_at(place, is_open, rate, symbols), true);
}

/// Where the velocity points inwards, nothing enters.
void add_outflow(EquationBuilder& builder, int species, int place, NodeId is_open) {
    Symbols& symbols = builder.symbols();
    Graph& graph = symbols.graph();
    const Formulas& velocity = *builder.velocities[species];
    NodeId speed = graph.constant(0);
    for (int axis = 0; axis < std::ssize(velocity.roots()); ++axis) {
        const NodeId outward = symbols.add(DerivedField{Kind::outward, axis, place});
        speed =
            graph.make(Op::add, speed, graph.make(Op::multiply, velocity.roots()[axis], outward));
    }
    const NodeId loss = graph.make(Op::multiply, graph.variable(species),
                                   graph.make(Op::max, speed, graph.constant(0)));
    builder.add_source(species, velocity.result(0),
                       only_at(place, is_open, graph.make(Op::negate, loss), symbols), true);
}

/// The steppers dilute every species as the tissue is diluted. This gives one dimension's part
/// back.
void add_boundary_stretching(EquationBuilder& builder, const Expression& scale) {
    Symbols& symbols = builder.symbols();
    Graph& graph = symbols.graph();
    const NodeId zero = graph.constant(0);
    const std::array variables{graph.variable(symbols.species_count()), zero, zero, zero};
    const NodeId speed = scale.derivative(0).add_to(graph, variables);
    const NodeId relative_speed = graph.make(Op::divide, speed, scale.add_to(graph, variables));
    for (int species = 0; species < symbols.species_count(); ++species) {
        if (symbols.homes[species] != inside && !builder.equations().is_algebraic[species]) {
            builder.add_source(species, scale,
                               graph.make(Op::multiply, relative_speed, graph.variable(species)),
                               false);
        }
    }
}

}  // namespace morphogen
