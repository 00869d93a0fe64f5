#include "models/reaction_diffusion/driven/form_columns.hpp"

#include <numeric>

#include "mesh/divided/storage.hpp"
#include "models/reaction_diffusion/boundary_schedule.hpp"

namespace morphogen::reaction_diffusion {

FormColumns::FormColumns(Settings& settings, const MeshRecipe& geometry)
    : species_count_(settings.reactions.equations.species_count()),
      data_count_(static_cast<int>(settings.data.size())),
      is_algebraic_(settings.reactions.equations.is_algebraic) {
    const auto adopt = [&](TypedPlace& place) {
        parts_.push_back(part_at(place, geometry.places));
        place = {parts_.back().name, std::nullopt, place.origin};
    };
    std::ranges::for_each(std::span(settings.reactions.equations.places).subspan(1), adopt);
    for (Boundary& boundary : settings.boundaries) {
        adopt(boundary.place);
    }
}

std::vector<int> FormColumns::labels() const {
    std::vector<int> columns(width());
    std::iota(columns.begin(), columns.end(), 0);
    std::erase_if(columns,
                  [&](int column) { return column < species_count_ && !is_algebraic_[column]; });
    return columns;
}

DividedForm FormColumns::first_form(Chemistry& chemistry) const {
    const Domain& domain = chemistry.problem().domain();
    const Mesh& mesh = domain.mesh();
    std::vector<double> rows;
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        rows.resize(rows.size() + first_data());
        for (int field = 0; field < data_count_; ++field) {
            rows.push_back(domain.fields[field][node]);
        }
        for (const NamedPart& part : parts_) {
            rows.push_back(part.holds(mesh.points[node], mesh.node_ids[node]) ? 1 : 0);
        }
    }
    return form_of(mesh, own_nodes(chemistry, std::move(rows)), width());
}

OwnNodes FormColumns::own_nodes(Chemistry& chemistry, std::vector<double> rows) const {
    Domain& domain = chemistry.problem().domain();
    for (std::size_t node = 0; node < static_cast<std::size_t>(domain.mesh().owned_nodes); ++node) {
        std::copy_n(&chemistry.values()[node * species_count_], species_count_,
                    &rows[node * width()]);
    }
    const std::span<const Point> points = domain.points();
    return {{points.begin(), points.end()}, std::move(rows)};
}

void FormColumns::hand_over(const DividedForm& form, const Equations& equations,
                            Handover& handover) const {
    const Form& held = form.held;
    std::vector<int> own = nodes_in_mesh_order(form);
    own.resize(handover.mesh.owned_nodes);
    for (const int node : own) {
        std::copy_n(held.row(node).begin(), species_count_, std::back_inserter(handover.values));
    }
    for (int column = first_data(); column < first_place(); ++column) {
        std::vector<double> values(own.size());
        std::ranges::transform(own, values.begin(),
                               [&](int node) { return held.row(node)[column]; });
        handover.furnishings.data.emplace_back([values](const Domain&) { return values; });
    }
    for (int column = first_place(); column < width(); ++column) {
        std::vector<std::int64_t> ids;
        for (int node = 0; node < held.node_count(); ++node) {
            if (held.row(node)[column] > 0.99) {
                ids.push_back(form.node_ids[node]);
            }
        }
        const auto holds = [ids](const Point&, std::int64_t id) {
            return std::ranges::binary_search(ids, id);
        };
        handover.places.push_back({parts_[column - first_place()].name, holds});
    }
    for (std::size_t place = 1; place < equations.places.size(); ++place) {
        handover.furnishings.places.push_back({handover.places[place - 1].holds});
    }
}

Point FormColumns::acceleration(const Form& held, std::size_t node) const {
    const std::span<const double> parts = held.row(node).subspan(species_count_);
    return {parts[0], parts[1], parts[2]};
}

void FormColumns::set_acceleration(Form& held, std::size_t node, const Point& value) const {
    std::ranges::copy(std::array{value.x, value.y, value.z}, &held.row(node)[species_count_]);
}

}  // namespace morphogen::reaction_diffusion
