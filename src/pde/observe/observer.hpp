#pragma once

#include <optional>

#include "core/model.hpp"
#include "pde/derived_fields.hpp"
#include "pde/observe/observations.hpp"
#include "pde/observe/probe.hpp"
#include "pde/problem.hpp"

namespace morphogen {

/// Works out the user's own observables on one mesh. All calls are collective.
class Observer {
public:
    /// `observations` may be null.
    Observer(std::shared_ptr<const Observations> observations, const Problem& problem);

    /// Throws InputError for a point that will never lie in the domain, or a name that is taken.
    void require_sense(Domain& domain, const std::vector<Observable>& others);

    /// `values` holds each species at each own node, and the domain must be at `time`.
    void add_observables(Domain& domain, double time, std::span<const double> values,
                         std::vector<Observable>& observables);

private:
    const Probe& probe(Domain& domain, int number);
    double at_point(int number, const MeshState& state);
    double over_domain(int number, const MeshState& state);

    std::shared_ptr<const Observations> observations_;
    std::optional<DerivedFields> derived_;
    std::optional<MeshFormulas> on_mesh_;
    const SpeciesColumns* at_nodes_ = nullptr;  ///< for the present look, once worked out
    SpeciesColumns fields_;                     ///< lent to the domain during a look
    std::vector<std::optional<Probe>> probes_;
};

}  // namespace morphogen
