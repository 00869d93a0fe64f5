#include "pde/dirichlet.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/expression/rounding.hpp"

namespace morphogen {

DirichletConditions::DirichletConditions(const Mesh& mesh, int species_count)
    : species_count_(species_count),
      mask_(static_cast<std::size_t>(mesh.owned_nodes) * species_count) {}

void DirichletConditions::apply(std::vector<DirichletCondition> conditions) {
    conditions_ = std::move(conditions);
    std::fill(mask_.begin(), mask_.end(), 0);
    uses_position_.clear();
    graph_ = {};
    const std::array variables{graph_.variable(0), graph_.variable(1), graph_.variable(2),
                               graph_.variable(3)};
    std::vector<NodeId> roots;
    for (const auto& [species, nodes, value, is_absence] : conditions_) {
        roots.push_back(value.add_to(graph_, variables));
        uses_position_.push_back(value.uses("x") || value.uses("y") || value.uses("z"));
        for (const int node : nodes) {
            mask_[node * species_count_ + species] = 1;
        }
    }
    rounding_errors_ = rounding_errors(graph_, roots);
}

void DirichletConditions::impose(const Domain& domain, double time,
                                 std::span<double> values) const {
    for_each(domain, time, [&](const DirichletCondition& condition, int node, double value) {
        values[node * species_count_ + condition.species] = value;
    });
}

void DirichletConditions::impose(const Domain& domain, double time, SpeciesColumns& values) const {
    for_each(domain, time, [&](const DirichletCondition& condition, int node, double value) {
        values[condition.species][node] = value;
    });
}

double DirichletConditions::rounding_error(int species, const Domain& domain, double time) const {
    double largest = 0;
    std::vector<double> values;
    for (std::size_t number = 0; number < conditions_.size(); ++number) {
        for (const int node : conditions_[number].nodes) {
            if (conditions_[number].species != species) {
                break;
            }
            const auto [x, y, z] = domain.point(node);
            graph_.evaluate(std::array{time, x, y, z}, values);
            const double error = values[rounding_errors_[number]];
            largest = std::isfinite(error) ? std::max(largest, error) : largest;
            if (!uses_position_[number]) {
                break;
            }
        }
    }
    return largest;
}

std::string DirichletConditions::first_fault(const Domain& domain, double time) const {
    std::string fault;
    for_each(domain, time, [&](const DirichletCondition& condition, int node, double value) {
        if (fault.empty() && !std::isfinite(value)) {
            fault = fmt::format("{}: \"{}\" is not a finite number at t = {:.6g}, {}",
                                condition.value.origin(), condition.value.text(), time,
                                describe_place(domain, node));
        }
    });
    return fault;
}

std::string describe_place(const Domain& domain, int node) {
    const Point point = domain.point(node);
    const int dimension = domain.mesh().dimension;
    const int axes = point.z != 0 ? 3 : std::max(dimension, point.y != 0 ? 2 : 1);
    std::string place;
    for (int axis = 0; axis < axes; ++axis) {
        place += fmt::format("{}{} = {:.6g}", axis > 0 ? ", " : "", "xyz"[axis], point[axis]);
    }
    return place;
}

}  // namespace morphogen
