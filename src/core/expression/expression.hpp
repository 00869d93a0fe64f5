#pragma once

#include <functional>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace morphogen {

class Graph;
/// A place in a Graph.
using NodeId = int;

/// Named numbers that a formula may use.
using Constants = std::vector<std::pair<std::string, double>>;

/// A formula that a user typed, such as "1 + 0.02*sqrt(t)". It never changes, and copies are cheap.
class Expression {
public:
    /// `origin` ("file:line: key") starts every message about it. Throws InputError.
    Expression(std::string text, std::vector<std::string> variables, std::string origin,
               const Constants& constants = {});
    Expression();  ///< the constant 0

    /// Takes the variables' values in the order they were named. Those left out are 0.
    double operator()(std::span<const double> values) const;
    double operator()(std::initializer_list<double> values) const {
        return (*this)(std::span(values.begin(), values.size()));
    }

    /// A variable named like "mean()" may be called, as in mean(u^2). This gives the node for that.
    using CallMaker = std::function<NodeId(const std::string& name, NodeId argument)>;
    /// Copies it into a graph, with these nodes in place of its variables, in order.
    NodeId add_to(Graph& graph, std::span<const NodeId> variables,
                  const CallMaker& make_call = {}) const;
    /// The exact derivative by the variable of this number. That of a switch is zero.
    Expression derivative(int variable) const;

    /// Whether its value was worked out without any variable.
    bool is_constant() const;
    /// Whether a variable or constant appears in it.
    bool uses(const std::string& name) const;
    /// Whether a user may give this name to a variable or constant.
    static bool is_free_name(const std::string& name);

    std::size_t variable_count() const;
    const std::string& text() const;
    const std::string& origin() const;
    /// What was accepted, but may not be what the user meant.
    const std::vector<std::string>& warnings() const;

private:
    struct Content;

    std::shared_ptr<const Content> content_;
};

}  // namespace morphogen
