#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/expression/expression.hpp"
#include "core/expression/graph.hpp"

namespace morphogen {

/// Where a species lives or a condition applies: the number of a part of the boundary, or this.
constexpr int inside = -1;

/// A quantity with a value at each node, which formulas use like a species.
struct DerivedField {
    enum class Kind {
        data,      ///< `which` counts the data fields
        gradient,  ///< of the argument, along the axis `which`
        mean,      ///< of the argument
        integral,
        exposure,  ///< a node's share of the place, over its share of the domain
        outward,   ///< the same, times the outward normal's part along the axis `which`
        noise,     ///< what noise adds to the rate of the species `which`, during one step
        curvature,
    };

    Kind kind;
    int which = 0;
    int place = inside;
    NodeId argument = 0;

    bool has_argument() const {
        return kind == Kind::gradient || kind == Kind::mean || kind == Kind::integral;
    }
    bool operator==(const DerivedField&) const = default;
};

/// The names that a model's expressions share, and one graph for all those expressions. Its
/// variables are the species, then t, x, y and z, and then the derived fields.
class Symbols {
public:
    Symbols(const std::vector<std::string>& species, const std::vector<std::string>& data);

    /// The variables to read an expression with.
    const std::vector<std::string>& names() const { return names_; }
    /// Lets later expressions use this one by name.
    void define(const std::string& name, const Expression& part);
    /// Likewise for a field.
    void define(const std::string& name, const DerivedField& field);
    /// The named parts, each with its node.
    std::span<const std::pair<Expression, NodeId>> parts() const { return parts_; }

    NodeId add(const Expression& expression);
    /// The variable that stands for it. Equal fields share one.
    NodeId add(const DerivedField& field);

    Graph& graph() { return graph_; }
    const Graph& graph() const { return graph_; }
    int species_count() const { return static_cast<int>(homes.size()); }
    int first_field() const { return species_count() + 4; }
    int variable_count() const { return first_field() + static_cast<int>(fields_.size()); }
    /// An argument uses only the fields before its own.
    std::span<const DerivedField> fields() const { return fields_; }

    /// A species of the boundary whose value at a point this node uses, if there is one.
    std::optional<int> boundary_species_in(NodeId node) const;

    /// Where each species lives. It must be set before any expression is added.
    std::vector<int> homes;

private:
    NodeId add_call(const std::string& name, NodeId argument);

    Graph graph_;
    std::vector<std::string> names_;
    std::vector<NodeId> nodes_;  ///< of each name
    std::vector<std::pair<Expression, NodeId>> parts_;
    std::vector<DerivedField> fields_;
};

}  // namespace morphogen
