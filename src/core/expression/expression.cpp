#include "core/expression/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "core/error.hpp"
#include "core/expression/derivative.hpp"
#include "core/expression/functions.hpp"
#include "core/expression/parser.hpp"
#include "core/expression/tokens.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

/// A very long formula would push the cause of an error off the screen.
constexpr std::size_t longest_shown = 400;

/// Leaves only the parts of the root, so that evaluating the graph does nothing in vain.
void prune(ParsedFormula& formula, std::size_t variable_count) {
    const std::vector<bool> is_part = formula.graph.parts_of({&formula.root, 1});
    Graph pruned;
    std::vector<NodeId> variables(variable_count);
    for (NodeId id = 0; id < formula.graph.size(); ++id) {
        const GraphNode& node = formula.graph[id];
        if (is_part[id] && node.operation == Operation::variable) {
            variables[node.variable] = pruned.variable(node.variable);
        }
    }
    formula.root = pruned.import(formula.graph, formula.root, variables);
    formula.graph = std::move(pruned);
}

bool has_variable(const Graph& graph, int variable) {
    return std::ranges::count(graph.depending_on(variable, variable + 1), true) > 0;
}

}  // namespace

struct Expression::Content {
    std::string text;
    std::vector<std::string> variables;
    std::string origin;
    ParsedFormula formula;
};

Expression::Expression(std::string text, std::vector<std::string> variables, std::string origin,
                       const Constants& constants) {
    ParsedFormula formula;
    try {
        formula = parse_formula(text, variables, constants);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: bad expression \"{}\": {}", origin,
                                     abbreviated(text, longest_shown), error.what()));
    }
    if (formula.calls.empty()) {
        prune(formula, variables.size());
    }
    content_ = std::make_shared<Content>(
        Content{std::move(text), std::move(variables), std::move(origin), std::move(formula)});
}

Expression::Expression() : Expression("0", {}, "") {}

double Expression::operator()(std::span<const double> values) const {
    thread_local std::vector<double> node_values;  // kept, so that a call allocates nothing
    content_->formula.graph.evaluate(values, node_values);
    return node_values[content_->formula.root];
}

NodeId Expression::add_to(Graph& graph, std::span<const NodeId> variables,
                          const CallMaker& make_call) const {
    if (variables.size() < content_->variables.size()) {
        throw std::logic_error(fmt::format("{}: {} nodes were given for {} variables", origin(),
                                           variables.size(), content_->variables.size()));
    }
    const ParsedFormula& formula = content_->formula;
    std::vector<NodeId> known(variables.begin(),
                              variables.begin() + std::ssize(content_->variables));
    for (const auto& [name, argument] : formula.calls) {
        known.push_back(make_call(name, graph.import(formula.graph, argument, known)));
    }
    return graph.import(formula.graph, formula.root, known);
}

Expression Expression::derivative(int variable) const {
    Content content = *content_;
    content.text = fmt::format("d({})/d{}", text(), content.variables.at(variable));
    ParsedFormula& formula = content.formula;
    formula.root = differentiate(formula.graph, {&formula.root, 1}, variable)[0];
    prune(formula, content.variables.size());
    for (int other = 0; other < std::ssize(content.variables); ++other) {
        if (!has_variable(formula.graph, other)) {
            std::erase(formula.used_names, content.variables[other]);
        }
    }
    Expression result = *this;
    result.content_ = std::make_shared<Content>(std::move(content));
    return result;
}

bool Expression::is_constant() const {
    return content_->formula.graph.is_constant(content_->formula.root);
}

bool Expression::uses(const std::string& name) const {
    return std::ranges::count(content_->formula.used_names, name) > 0;
}

bool Expression::is_free_name(const std::string& name) {
    return is_one_name(name) && name.size() < 64 && name[0] != '_' && !is_reserved(name);
}

std::size_t Expression::variable_count() const {
    return content_->variables.size();
}

const std::string& Expression::text() const {
    return content_->text;
}

const std::string& Expression::origin() const {
    return content_->origin;
}

const std::vector<std::string>& Expression::warnings() const {
    return content_->formula.warnings;
}

}  // namespace morphogen
