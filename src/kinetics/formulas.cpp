#include "kinetics/formulas.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/random.hpp"

namespace morphogen {
namespace {

std::vector<NodeId> add_all(std::span<const Expression> expressions, Symbols& symbols) {
    std::vector<NodeId> roots(expressions.size());
    std::ranges::transform(expressions, roots.begin(),
                           [&](const Expression& one) { return symbols.add(one); });
    return roots;
}

}  // namespace

Formulas::Formulas(Symbols& symbols, std::vector<Expression> results)
    : results_(std::move(results)), roots_(add_all(results_, symbols)), symbols_(symbols) {
    find_used_variables();
}

Formulas::Formulas(const Symbols& symbols, std::vector<Expression> typed, std::vector<NodeId> roots)
    : results_(std::move(typed)), roots_(std::move(roots)), symbols_(symbols) {
    find_used_variables();
}

void Formulas::find_used_variables() {
    is_used_.resize(variable_count());
    for (std::vector<NodeId> unseen = roots_; !unseen.empty();) {
        const std::vector<bool> is_part = graph().parts_of(std::exchange(unseen, {}));
        for (NodeId id = 0; id < graph().size(); ++id) {
            if (!is_part[id] || graph()[id].operation != Operation::variable) {
                continue;
            }
            is_used_[graph()[id].variable] = true;
            const int field = graph()[id].variable - symbols_.first_field();
            if (field >= 0 && symbols_.fields()[field].has_argument()) {
                unseen.push_back(symbols_.fields()[field].argument);
            }
        }
    }
}

bool Formulas::uses_any_species() const {
    return std::count(is_used_.begin(), is_used_.begin() + species_count(), true) > 0;
}

bool Formulas::uses_position() const {
    const auto first = is_used_.begin() + time_variable() + 1;
    return std::count(first, first + 3, true) > 0;
}

bool Formulas::uses(DerivedField::Kind kind) const {
    for (int field = 0; field < std::ssize(symbols_.fields()); ++field) {
        if (is_used_[symbols_.first_field() + field] && symbols_.fields()[field].kind == kind) {
            return true;
        }
    }
    return false;
}

bool Formulas::may_jump_in_space(int result) const {
    const std::vector<bool> is_part = graph().parts_of(roots().subspan(result, 1));
    const std::vector<bool> of_species = graph().depending_on(0, time_variable());
    const std::vector<bool> of_position =
        graph().depending_on(time_variable() + 1, symbols_.first_field());
    for (NodeId id = 0; id < graph().size(); ++id) {
        if (is_part[id] && (of_species[id] || of_position[id]) &&
            is_threshold(graph()[id].operation)) {
            return true;
        }
    }
    return false;
}

/// Each part that does not depend on the species takes random values, so that one which is switched
/// off in most places is not missed.
bool Formulas::vanish_with(int species) const {
    constexpr int tries = 64;
    const std::vector<bool> of_species = graph().depending_on(species, species + 1);
    Random random(0, Purpose("vanishing"), 0);
    std::vector<double> values(graph().size());
    for (int turn = 0; turn < tries; ++turn) {
        for (NodeId id = 0; id < graph().size(); ++id) {
            const GraphNode& node = graph()[id];
            const auto [first, second, third] = node.arguments;
            if (!of_species[id]) {
                const bool is_off = is_threshold(node.operation) && random.chance(0.5);
                values[id] =
                    graph().is_constant(id) ? node.value : (is_off ? 0 : random.uniform(0.5, 2));
            } else if (node.operation == Operation::variable) {
                values[id] = 0;
            } else {
                values[id] = apply(node.operation, values[first], values[second], values[third]);
            }
        }
        if (std::ranges::any_of(roots_, [&](NodeId root) { return std::abs(values[root]) > 0; })) {
            return false;
        }
    }
    return true;
}

std::optional<Formulas::Fault> Formulas::first_fault(std::span<const double> variables) const {
    std::vector<double> values;
    graph().evaluate(variables, values);
    for (int result = 0; result < std::ssize(roots_); ++result) {
        if (std::isfinite(values[roots_[result]])) {
            continue;
        }
        const std::vector<bool> is_part = graph().parts_of(roots().subspan(result, 1));
        for (const auto& [part, node] : symbols_.parts()) {
            if (is_part[node] && !std::isfinite(values[node])) {
                return Fault{result, part, values[node]};
            }
        }
        return Fault{result, results_[result], values[roots_[result]]};
    }
    return std::nullopt;
}

}  // namespace morphogen
