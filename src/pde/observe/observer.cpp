#include "pde/observe/observer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/error.hpp"
#include "mesh/regions.hpp"

namespace morphogen {
namespace {

using Kind = Observation::Kind;

Point point_of(const Observation& observation) {
    Point point;
    for (int axis = 0; axis < std::ssize(observation.point); ++axis) {
        point[axis] = observation.point[axis];
    }
    return point;
}

/// Of `sign` times the values, where the place has nodes. One NaN among them makes it NaN.
double greatest_on(Domain& domain, int place, const double* values, double sign) {
    const Mesh& mesh = domain.mesh();
    const std::vector<double>& sizes =
        place == inside ? domain.operators().node_sizes : domain.dual(place).sizes;
    double greatest = -INFINITY;
    bool has_nan = false;
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        if (sizes[node] > 0) {
            greatest = std::max(greatest, sign * values[node]);
            has_nan = has_nan || std::isnan(values[node]);
        }
    }
    return mesh.ranks.any(has_nan) ? NAN : mesh.ranks.max(greatest);
}

}  // namespace

Observer::Observer(std::shared_ptr<const Observations> observations, const Problem& problem)
    : observations_(std::move(observations)) {
    if (!observations_) {
        return;
    }
    const Symbols& symbols = observations_->formulas.symbols();
    derived_.emplace(symbols);
    on_mesh_.emplace(observations_->formulas);
    probes_.resize(observations_->list.size());
    fields_ = SpeciesColumns(static_cast<int>(symbols.fields().size()), problem.mesh());
    for (int data = 0; data < std::ssize(problem.furnishings().data); ++data) {
        std::copy_n(problem.domain().fields[data], problem.mesh().node_count(), fields_[data]);
    }
}

void Observer::require_sense(Domain& domain, const std::vector<Observable>& others) {
    for (int number = 0; number < std::ssize(probes_); ++number) {
        const Observation& one = observations_->list[number];
        if (std::ranges::count(others, one.name, &Observable::name) > 0 ||
            std::ranges::count(observations_->list, one.name, &Observation::name) > 1) {
            throw InputError(
                fmt::format("{}: another observable is called {}", one.name_origin, one.name));
        }
        if (one.kind != Kind::point) {
            continue;
        }
        if (const int needed = domain.axes(); std::ssize(one.point) < needed) {
            throw InputError(fmt::format("{}: a point of this domain needs {} coordinates",
                                         one.point_origin, needed));
        }
        if (!domain.growth().moves() && !probe(domain, number).is_inside()) {
            const auto [low, high] = box_of_all_ranks(domain.points(), domain.mesh().ranks);
            throw InputError(fmt::format(
                "{}: [{}] is not {} the mesh, which reaches from [{:.6g}, {:.6g}, {:.6g}] to "
                "[{:.6g}, {:.6g}, {:.6g}]",
                one.point_origin, fmt::join(one.point, ", "),
                one.place == inside ? "in" : "where this species lives, on the boundary of", low.x,
                low.y, low.z, high.x, high.y, high.z));
        }
    }
}

const Probe& Observer::probe(Domain& domain, int number) {
    if (!probes_[number] || domain.growth().moves()) {
        const Observation& observation = observations_->list[number];
        probes_[number].emplace(domain, observation.place, point_of(observation));
    }
    return *probes_[number];
}

/// The species are interpolated first, so that a threshold in the expression stays sharp.
double Observer::at_point(int number, const MeshState& state) {
    const Probe& here = probe(*state.domain, number);
    if (!here.is_inside()) {
        return NAN;
    }
    const Formulas& formulas = observations_->formulas;
    std::vector<const double*> columns;
    for (int variable = 0; variable < formulas.variable_count(); ++variable) {
        if (variable < formulas.species_count() || variable >= formulas.symbols().first_field()) {
            columns.push_back(state.column(variable));
        }
    }
    std::vector<double> variables = here.read(columns, state.domain->mesh().ranks);
    const Point point = point_of(observations_->list[number]);
    variables.insert(variables.begin() + formulas.time_variable(),
                     {state.time, point.x, point.y, point.z});
    std::vector<double> results;
    formulas.graph().evaluate(variables, results);
    return results[formulas.roots()[number]];
}

double Observer::over_domain(int number, const MeshState& state) {
    if (at_nodes_ == nullptr) {
        at_nodes_ = &on_mesh_->at_nodes(state);
    }
    const Observation& observation = observations_->list[number];
    const double* values = (*at_nodes_)[number];
    if (observation.kind == Kind::max || observation.kind == Kind::min) {
        const double sign = observation.kind == Kind::max ? 1 : -1;
        return sign * greatest_on(*state.domain, observation.place, values, sign);
    }
    const auto [integral, size] = totals_over(*state.domain, observation.place, values);
    return observation.kind == Kind::mean ? integral / size : integral;
}

void Observer::add_observables(Domain& domain, double time, std::span<const double> values,
                               std::vector<Observable>& observables) {
    if (!observations_) {
        return;
    }
    const SpeciesColumns columns =
        columns_with_ghosts(domain.mesh(), values, observations_->formulas.species_count());
    const MeshState state{&domain, time, &columns, {}, {}, {}};
    std::swap(domain.fields, fields_);
    derived_->update(state);
    at_nodes_ = nullptr;
    for (int number = 0; number < std::ssize(probes_); ++number) {
        const Observation& one = observations_->list[number];
        observables.push_back({one.name, one.kind == Kind::point ? at_point(number, state)
                                                                 : over_domain(number, state)});
    }
    std::swap(domain.fields, fields_);
}

}  // namespace morphogen
