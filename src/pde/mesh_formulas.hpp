#pragma once

#include "pde/block_view.hpp"

namespace morphogen {

/// Formulas, evaluated over a whole mesh. What cannot have changed is not worked out again. Each
/// result has a column, which lasts until the next call.
class MeshFormulas {
public:
    explicit MeshFormulas(const Formulas& formulas);
    /// The derivatives of `formulas` by one variable. What is not finite counts as 0.
    MeshFormulas(const Formulas& formulas, int variable);

    /// Whether all results are 0 whatever the state.
    bool is_zero() const { return is_zero_; }

    /// At own nodes and ghosts.
    const SpeciesColumns& at_nodes(const MeshState& state);
    /// At the middle of each edge. What depends on position and time alone is evaluated there, so
    /// that a jump lies where it was typed. All else is the mean of the two ends.
    const SpeciesColumns& on_edges(const MeshState& state, const DualMesh& dual);

private:
    struct Compiled {
        Graph graph;
        std::vector<NodeId> roots;
    };
    static Compiled derivatives_of(const Formulas& formulas, int variable);
    MeshFormulas(const Formulas& formulas, const Compiled& compiled);

    bool is_current(const SpeciesColumns& results, const MeshState& state) const;
    void evaluate_at_middles(const MeshState& state, const DualMesh& dual);

    int result_count_;
    int first_axis_;  ///< among the variables
    bool is_zero_;
    bool is_derivative_ = false;
    bool needs_nodes_;
    bool changes_;  ///< on a domain at rest
    bool uses_position_;
    Program program_;
    BlockView view_;
    SpeciesColumns at_nodes_;
    SpeciesColumns on_edges_;
    std::vector<double*> results_;
};

}  // namespace morphogen
