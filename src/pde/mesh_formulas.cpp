#include "pde/mesh_formulas.hpp"

#include "core/expression/derivative.hpp"
#include "pde/column_math.hpp"

namespace morphogen {
namespace {

bool uses_fields(const Formulas& formulas) {
    const std::vector<bool> depends =
        formulas.graph().depending_on(formulas.symbols().first_field(), formulas.variable_count());
    return std::ranges::any_of(formulas.roots(),
                               [&](NodeId root) -> bool { return depends[root]; });
}

}  // namespace

MeshFormulas::Compiled MeshFormulas::derivatives_of(const Formulas& formulas, int variable) {
    Compiled compiled{formulas.graph(), {}};
    compiled.roots = differentiate(compiled.graph, formulas.roots(), variable);
    return compiled;
}

MeshFormulas::MeshFormulas(const Formulas& formulas)
    : MeshFormulas(formulas,
                   Compiled{formulas.graph(), {formulas.roots().begin(), formulas.roots().end()}}) {
}

MeshFormulas::MeshFormulas(const Formulas& formulas, int variable)
    : MeshFormulas(formulas, derivatives_of(formulas, variable)) {
    is_derivative_ = true;
}

MeshFormulas::MeshFormulas(const Formulas& formulas, const Compiled& compiled)
    : result_count_(static_cast<int>(compiled.roots.size())),
      first_axis_(formulas.time_variable() + 1),
      is_zero_(std::ranges::all_of(
          compiled.roots, [&](NodeId root) { return compiled.graph.is_constant(root, 0); })),
      needs_nodes_(formulas.uses_any_species() || uses_fields(formulas)),
      changes_(formulas.uses_any_species() || formulas.uses_time()),
      uses_position_(formulas.uses_position()),
      program_(compiled.graph, compiled.roots, formulas.variable_count(), formulas.time_variable()),
      view_(formulas.symbols(), uses_position_) {}

bool MeshFormulas::is_current(const SpeciesColumns& results, const MeshState& state) const {
    const bool follows_growth = (uses_position_ || needs_nodes_) && state.domain->growth().moves();
    return results.count() > 0 && !changes_ && !follows_growth;
}

const SpeciesColumns& MeshFormulas::at_nodes(const MeshState& state) {
    if (is_current(at_nodes_, state)) {
        return at_nodes_;
    }
    const Mesh& mesh = state.domain->mesh();
    if (at_nodes_.count() == 0) {
        at_nodes_ = SpeciesColumns(result_count_, mesh);
    }
    for (const NodeBlock block : blocks_of(mesh.node_count())) {
        view_.look_at(*state.domain, state.time, *state.values, block, state.bounds);
        at_nodes_.point_at(block.first, results_);
        program_.run(view_.state().variables, state.time, results_, block.count);
    }
    for (int result = 0; is_derivative_ && result < result_count_; ++result) {
        zero_what_is_not_finite(at_nodes_[result], mesh.node_count());
    }
    return at_nodes_;
}

void MeshFormulas::evaluate_at_middles(const MeshState& state, const DualMesh& dual) {
    const Domain& domain = *state.domain;
    SpeciesColumns middles(3, block_length);
    std::vector<const double*> variables(view_.state().variables.begin(),
                                         view_.state().variables.end());
    for (int axis = 0; axis < 3; ++axis) {
        variables[first_axis_ + axis] = middles[axis];
    }
    for (const NodeBlock block : blocks_of(static_cast<int>(dual.edges.size()))) {
        for (int at = 0; uses_position_ && at < block.count; ++at) {
            const int edge = block.first + at;
            const Point middle =
                domain.point(dual.edges[edge].first) + domain.scale() / 2 * dual.spans[edge];
            // Across a seam, both ends must agree on which side the middle is.
            const Point from_second =
                domain.point(dual.edges[edge].second) - domain.scale() / 2 * dual.spans[edge];
            for (int axis = 0; axis < 3; ++axis) {
                middles[axis][at] = std::max(middle[axis], from_second[axis]);
            }
        }
        on_edges_.point_at(block.first, results_);
        program_.run(variables, state.time, results_, block.count);
    }
}

const SpeciesColumns& MeshFormulas::on_edges(const MeshState& state, const DualMesh& dual) {
    if (is_current(on_edges_, state)) {
        return on_edges_;
    }
    if (on_edges_.count() == 0) {
        on_edges_ = SpeciesColumns(result_count_, static_cast<int>(dual.edges.size()));
    }
    if (!needs_nodes_) {
        evaluate_at_middles(state, dual);
        return on_edges_;
    }
    at_nodes(state);
    for (int result = 0; result < result_count_; ++result) {
        const double* values = at_nodes_[result];
        std::ranges::transform(dual.edges, on_edges_[result], [&](const DualMesh::Edge& edge) {
            return (values[edge.first] + values[edge.second]) / 2;
        });
    }
    return on_edges_;
}

}  // namespace morphogen
