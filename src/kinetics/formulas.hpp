#pragma once

#include <optional>
#include <vector>

#include "kinetics/symbols.hpp"

namespace morphogen {

/// Some of a model's expressions, with a graph of their own. Its variables are those of Symbols.
class Formulas {
public:
    /// Adds the expressions to `symbols`.
    Formulas(Symbols& symbols, std::vector<Expression> results);
    /// For `roots` that were built in the symbols' graph, around what the user typed.
    Formulas(const Symbols& symbols, std::vector<Expression> typed, std::vector<NodeId> roots);

    const Symbols& symbols() const { return symbols_; }
    const Graph& graph() const { return symbols_.graph(); }
    /// The node of each result.
    std::span<const NodeId> roots() const { return roots_; }
    const Expression& result(int number) const { return results_[number]; }

    int species_count() const { return symbols_.species_count(); }
    int time_variable() const { return species_count(); }
    int variable_count() const { return symbols_.variable_count(); }

    // These look into the arguments of gradients and means too.
    bool uses_species(int species) const { return is_used_[species]; }
    bool uses_any_species() const;
    bool uses_time() const { return is_used_[time_variable()]; }
    bool uses_position() const;
    bool uses(DerivedField::Kind kind) const;

    /// Whether a result has a threshold in a species or in position.
    bool may_jump_in_space(int result) const;
    /// Whether all results vanish wherever this species does, as far as trying shows.
    bool vanish_with(int species) const;

    /// A result that is not finite, and the expression in which that begins.
    struct Fault {
        int result;
        const Expression& culprit;
        double value;
    };
    std::optional<Fault> first_fault(std::span<const double> variables) const;

private:
    void find_used_variables();

    std::vector<Expression> results_;
    std::vector<NodeId> roots_;
    Symbols symbols_;  ///< as they were when these were made
    std::vector<bool> is_used_;
};

}  // namespace morphogen
