#include "kinetics/symbols.hpp"

#include <algorithm>
#include <array>

namespace morphogen {
namespace {

using Kind = DerivedField::Kind;

struct Call {
    const char* name;
    Kind kind;
    int axis = 0;
};
constexpr std::array<Call, 5> calls{{{"dx()", Kind::gradient, 0},
                                     {"dy()", Kind::gradient, 1},
                                     {"dz()", Kind::gradient, 2},
                                     {"mean()", Kind::mean},
                                     {"integral()", Kind::integral}}};

}  // namespace

Symbols::Symbols(const std::vector<std::string>& species, const std::vector<std::string>& data)
    : homes(species.size(), inside), names_(species) {
    names_.insert(names_.end(), {"t", "x", "y", "z"});
    for (int variable = 0; variable < first_field(); ++variable) {
        nodes_.push_back(graph_.variable(variable));
    }
    for (int number = 0; number < std::ssize(data); ++number) {
        names_.push_back(data[number]);
        nodes_.push_back(add(DerivedField{Kind::data, number}));
    }
    for (const Call& call : calls) {
        names_.emplace_back(call.name);
        nodes_.push_back(0);
    }
}

void Symbols::define(const std::string& name, const Expression& part) {
    nodes_.push_back(add(part));
    names_.push_back(name);
    parts_.emplace_back(part, nodes_.back());
}

void Symbols::define(const std::string& name, const DerivedField& field) {
    nodes_.push_back(add(field));
    names_.push_back(name);
}

NodeId Symbols::add(const Expression& expression) {
    return expression.add_to(graph_, nodes_, [this](const std::string& name, NodeId argument) {
        return add_call(name, argument);
    });
}

NodeId Symbols::add(const DerivedField& field) {
    const auto number = std::ranges::find(fields_, field) - fields_.begin();
    if (number == std::ssize(fields_)) {
        fields_.push_back(field);
    }
    return graph_.variable(first_field() + static_cast<int>(number));
}

/// What involves a species of the boundary is averaged or differentiated along the boundary.
NodeId Symbols::add_call(const std::string& name, NodeId argument) {
    const Call& call = *std::ranges::find(calls, name, &Call::name);
    const std::optional<int> on_boundary = boundary_species_in(argument);
    return add(
        DerivedField{call.kind, call.axis, on_boundary ? homes[*on_boundary] : inside, argument});
}

std::optional<int> Symbols::boundary_species_in(NodeId node) const {
    if (std::ranges::count(homes, inside) == species_count()) {
        return std::nullopt;
    }
    const std::vector<bool> is_part = graph_.parts_of({&node, 1});
    for (NodeId id = 0; id < graph_.size(); ++id) {
        if (!is_part[id] || graph_[id].operation != Operation::variable) {
            continue;
        }
        const int variable = graph_[id].variable;
        if (variable < species_count() && homes[variable] != inside) {
            return variable;
        }
        if (variable >= first_field()) {
            const DerivedField& field = fields_[variable - first_field()];
            if (field.kind == Kind::gradient && field.place != inside) {
                return boundary_species_in(field.argument);
            }
        }
    }
    return std::nullopt;
}

}  // namespace morphogen
