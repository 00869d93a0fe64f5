#pragma once

#include <string_view>

#include "core/expression/expression.hpp"
#include "core/expression/graph.hpp"

namespace morphogen {

/// In characters. Nothing is recursive, so this is also the only limit on the depth of brackets.
constexpr int longest_formula = 100'000;

struct ParsedFormula {
    Graph graph;
    NodeId root = 0;
    /// Such as mean(u). Each stands in the graph as one more variable, after those that were named.
    struct Call {
        std::string name;
        NodeId argument = 0;
    };
    std::vector<Call> calls;
    std::vector<std::string> used_names;  ///< spelt as they were defined
    std::vector<std::string> warnings;
};

/// Reads the language of docs/expressions.md. The InputError that it throws has only the cause.
ParsedFormula parse_formula(std::string_view text, const std::vector<std::string>& variables,
                            const Constants& constants);

}  // namespace morphogen
