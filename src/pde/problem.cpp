#include "pde/problem.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "pde/derived_fields.hpp"

namespace morphogen {

Problem::Problem(std::vector<Mesh> meshes, const Growth& growth, Equations equations, Mass mass,
                 Furnishings furnishings)
    : equations(std::move(equations)),
      dirichlet(meshes.back(), species_count()),
      mass_(mass),
      furnishings_(std::move(furnishings)),
      meshes_(std::move(meshes)),
      domains_(meshes_.size()) {
    domains_.back() = make_domain(std::move(meshes_.back()), growth);
    if (!this->equations.is_plain()) {
        survey_surroundings();
    }
}

std::unique_ptr<Domain> Problem::make_domain(Mesh mesh, const Growth& growth) const {
    auto made = std::make_unique<Domain>(std::move(mesh), growth, mass_);
    made->set_boundary_parts(furnishings_.places);
    made->fields =
        SpeciesColumns(static_cast<int>(equations.symbols->fields().size()), made->mesh());
    for (int field = 0; field < std::ssize(furnishings_.data); ++field) {
        std::ranges::copy(furnishings_.data[field](*made), made->fields[field]);
        made->ghosts().update({made->fields[field], made->mesh().points.size()});
    }
    return made;
}

void Problem::survey_surroundings() {
    Surroundings& surroundings = equations.surroundings;
    domain().move_to(Instant::at(0));
    surroundings = {domain().axes(), {{inside, domain().size()}}};
    const std::vector<double> zeros(mesh().node_count());
    for (int place = 0; place < std::ssize(equations.places); ++place) {
        const TypedPlace& given = equations.places[place];
        if (given.origin.empty()) {
            continue;
        }
        surroundings.sizes[place] = totals_over(domain(), place, zeros.data()).size;
        if (surroundings.sizes[place] == 0) {
            throw InputError(fmt::format("{}: no part of this mesh's boundary lies in \"{}\"",
                                         given.origin,
                                         given.region ? given.region->text() : given.where));
        }
    }
    for (int field = 0; field < std::ssize(furnishings_.data); ++field) {
        surroundings.data_means.push_back(
            totals_over(domain(), inside, domain().fields[field]).integral / domain().size());
    }
}

std::span<const double> Problem::node_sizes(int species) const {
    const int home = equations.home_of(species);
    return std::span(home == inside ? domain().operators().node_sizes : domain().dual(home).sizes)
        .first(mesh().owned_nodes);
}

void Problem::keep_levels(int count) {
    meshes_.erase(meshes_.begin(), meshes_.end() - count);
    domains_.erase(domains_.begin(), domains_.end() - count);
}

Domain& Problem::domain(int level) {
    if (!domains_[level]) {
        domains_[level] = make_domain(std::move(meshes_[level]), domain().growth());
    }
    return *domains_[level];
}

std::vector<const Operators*> Problem::operators() {
    std::vector<const Operators*> levels(domains_.size());
    for (int level = 0; level <= finest_level(); ++level) {
        levels[level] = &domain(level).operators();
    }
    return levels;
}

}  // namespace morphogen
