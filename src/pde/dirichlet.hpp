#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/expression/graph.hpp"
#include "fem/moving_domain.hpp"

namespace morphogen {

/// One species fixed at given values on some nodes.
struct DirichletCondition {
    int species = 0;
    std::span<const int> nodes;  ///< own nodes
    Expression value;            ///< in t, x, y, z
    bool is_absence = false;     ///< it only says that the species does not live there
};

/// The conditions that apply at present. Where there are none, nothing crosses the boundary.
class DirichletConditions {
public:
    DirichletConditions(const Mesh& mesh, int species_count);

    /// Where two fix the same node, the later one counts.
    void apply(std::vector<DirichletCondition> conditions);

    bool empty() const { return std::ranges::all_of(conditions_, &DirichletCondition::is_absence); }
    /// For each species at each own node: 1 if it is fixed.
    std::span<const std::uint8_t> mask() const { return mask_; }

    /// Calls `visit(condition, node, value)` for each fixed value, with the domain at `time`.
    template <class Visit>
    void for_each(const Domain& domain, double time, const Visit& visit) const {
        for (std::size_t number = 0; number < conditions_.size(); ++number) {
            const DirichletCondition& condition = conditions_[number];
            const double shared = condition.value({time});
            for (const int node : condition.nodes) {
                const Point at = uses_position_[number] ? domain.point(node) : Point{};
                visit(condition, node,
                      uses_position_[number] ? condition.value({time, at.x, at.y, at.z}) : shared);
            }
        }
    }

    /// `values` holds each species at each own node.
    void impose(const Domain& domain, double time, std::span<double> values) const;
    void impose(const Domain& domain, double time, SpeciesColumns& values) const;

    /// The largest rounding error of a species' values on this rank.
    double rounding_error(int species, const Domain& domain, double time) const;

    /// Names a value on this rank that is not finite; empty if all are.
    std::string first_fault(const Domain& domain, double time) const;

private:
    int species_count_;
    std::vector<DirichletCondition> conditions_;
    std::vector<bool> uses_position_;
    Graph graph_;
    std::vector<NodeId> rounding_errors_;  ///< of each condition, in that graph
    std::vector<std::uint8_t> mask_;
};

/// "x = 1, y = 2", with as many coordinates as the domain needs.
std::string describe_place(const Domain& domain, int node);

}  // namespace morphogen
